package bt.fragments;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The tests that Surefire or Failsafe was told to leave out. On the JUnit Platform, excluding an origin leaves the same
 * tests as selecting all its fragments does, so only the build's own settings can tell. In doubt, the test runs.
 */
@SuppressWarnings("all")
final class SurefireExclusions {
    /** A forked JVM is started with a folder, a name for its dumps, and the file of its settings. */
    private static final Pattern FORK = Pattern.compile("(?:ForkedBooter|surefirebooter\\S*\\.jar) (.+) \\S+-jvmRun\\d+ (\\S+)");
    private static final String PATTERNS = read();

    private SurefireExclusions() {
    }

    static boolean excludes(Class<?> testClass, String method) {
        for (String home : PATTERNS.isEmpty() ? new String[0] : new String[] {"api.testset", "testset"}) {
            try {
                Class<?> resolver = Class.forName("org.apache.maven.surefire." + home + ".TestListResolver");
                return !(Boolean) resolver.getMethod("shouldRun", Class.class, String.class)
                        .invoke(resolver.getConstructor(String.class).newInstance(PATTERNS), testClass, method);
            } catch (ReflectiveOperationException otherRelease) {
                continue;
            }
        }
        return false;
    }

    private static String read() {
        String requested = System.getProperty("test", "");
        Matcher fork = FORK.matcher(System.getProperty("sun.java.command", ""));
        if (fork.find()) {
            try (InputStream file = new FileInputStream(new File(fork.group(1), fork.group(2)))) {
                Properties settings = new Properties();
                settings.load(file);
                requested = settings.getProperty("requestedTest", "");
            } catch (IOException e) {
                return "";
            }
        }
        StringBuilder exclusions = new StringBuilder();
        for (String pattern : requested.split(",")) {
            exclusions.append(pattern.trim().startsWith("!") ? pattern + "," : "");
        }
        return exclusions.toString();
    }
}
