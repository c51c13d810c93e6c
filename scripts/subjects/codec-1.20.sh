# shellcheck shell=bash disable=SC2034
sources commons-codec:commons-codec:1.20.0
excluded=('**/*PerformanceTest.java')
pom UTF-8 '' org.junit.jupiter:junit-jupiter:5.13.4:test \
    org.apache.commons:commons-lang3:3.19.0:test commons-io:commons-io:2.20.0:test
