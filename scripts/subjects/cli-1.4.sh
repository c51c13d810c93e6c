# shellcheck shell=bash
sources commons-cli:commons-cli:1.4
pom ISO-8859-1 '' junit:junit:4.12:test
