# shellcheck shell=bash
sources org.apache.commons:commons-lang3:3.20.0
# The benchmarks are no tests, and the published sources hold what JMH generated from them.
find src/test -name jmh_generated -prune -exec rm -r {} +
grep -rlZ 'import org.openjdk.jmh' src/test/java | xargs -0 rm
pom UTF-8 "$(opens java.lang java.lang.reflect java.util java.time java.time.chrono)-Xmx512m" \
    org.junit.jupiter:junit-jupiter:5.13.4:test org.junit-pioneer:junit-pioneer:1.9.1:test \
    org.junit.platform:junit-platform-launcher:1.13.4:test \
    org.apache.commons:commons-text:1.14.0:test \
    org.easymock:easymock:5.6.0:test com.google.code.findbugs:jsr305:3.0.2:test
