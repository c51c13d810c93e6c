# shellcheck shell=bash
sources commons-cli:commons-cli:1.11.0
pom UTF-8 '' org.junit.jupiter:junit-jupiter:5.13.4:test org.junit-pioneer:junit-pioneer:1.9.1:test \
    org.junit.platform:junit-platform-launcher:1.13.4:test commons-io:commons-io:2.21.0:test \
    org.apache.commons:commons-text:1.14.0:test org.mockito:mockito-core:4.11.0:test
