# shellcheck shell=bash disable=SC2034
sources commons-codec:commons-codec:1.9
excluded=('**/*AbstractTest.java' '**/*PerformanceTest.java')
pom UTF-8 '' junit:junit:4.11:test
