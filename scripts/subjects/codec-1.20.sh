# shellcheck shell=bash disable=SC2034
sources commons-codec:commons-codec:1.20.0
excluded=('**/*PerformanceTest.java')
# On a small heap, the tests that would take gigabytes skip themselves.
pom UTF-8 -Xmx1g org.junit.jupiter:junit-jupiter:5.13.4:test \
    org.apache.commons:commons-lang3:3.19.0:test commons-io:commons-io:2.20.0:test
