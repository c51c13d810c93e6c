# shellcheck shell=bash
sources org.apache.commons:commons-lang3:3.2
pom ISO-8859-1 "$(opens java.lang java.util)-Djava.locale.providers=COMPAT" \
    junit:junit:4.11:test commons-io:commons-io:2.4:test org.easymock:easymock:3.2:test
