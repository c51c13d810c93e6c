package btjvm;

import java.io.InputStream;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.net.Authenticator;
import java.net.CookieHandler;
import java.net.ProxySelector;
import java.security.Security;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.TimeZone;

/** What tests can change in the JDK's own classes, which a new class loader does not undo. */
final class JdkState {
    /** Libraries may keep references to the classes they have seen, so memory is checked this often. */
    private static final int USES_BETWEEN_CHECKS = 50;
    /** It is also checked once it has grown by this much. Between two uses most is garbage, and quickly collected. */
    private static final long MOST_GARBAGE = 192 << 20;
    /** What the heap may gain from earlier uses. The JDK's caches count too, and are slow to fill again. */
    private static final long MOST_LEAKED = 224 << 20;
    /** Classes also take memory outside the heap. */
    private static final int MOST_USES = 5000;

    private final TimeZone zone = TimeZone.getDefault();
    private final Properties properties = (Properties) System.getProperties().clone();
    private final Locale locale = Locale.getDefault();
    private final Locale display = Locale.getDefault(Locale.Category.DISPLAY);
    private final Locale format = Locale.getDefault(Locale.Category.FORMAT);
    private final InputStream in = System.in;
    private final Thread.UncaughtExceptionHandler handler = Thread.getDefaultUncaughtExceptionHandler();
    private final PrintStream out = System.out;
    private final PrintStream err = System.err;
    private final List<Object> installed = installed();
    private int uses;
    private long leastInUse = Long.MAX_VALUE;
    private long lastInUse;

    /** Puts back what can be put back, and says whether that was everything. */
    boolean restore() {
        boolean due = ++uses % USES_BETWEEN_CHECKS == 1 || inUse() - lastInUse > MOST_GARBAGE;
        if (uses > MOST_USES || due && hasLeaked() || !installed.equals(installed())) {
            return false;
        }
        System.setProperties((Properties) properties.clone());
        TimeZone.setDefault(zone);
        Locale.setDefault(locale);
        Locale.setDefault(Locale.Category.DISPLAY, display);
        Locale.setDefault(Locale.Category.FORMAT, format);
        Thread.setDefaultUncaughtExceptionHandler(handler);
        System.setIn(in);
        System.setOut(out);
        System.setErr(err);
        return !out.checkError() && !err.checkError();
    }

    private boolean hasLeaked() {
        System.gc();
        lastInUse = inUse();
        leastInUse = Math.min(leastInUse, lastInUse);
        return lastInUse - leastInUse > MOST_LEAKED;
    }

    private static long inUse() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    @SuppressWarnings("removal")
    private static List<Object> installed() {
        return Arrays.asList(System.getSecurityManager(), Arrays.toString(Security.getProviders()),
                authenticator(), CookieHandler.getDefault(), ProxySelector.getDefault());
    }

    /** Java 8 has no method that tells, and later releases do not let the field be read. */
    private static Object authenticator() {
        try {
            try {
                return Authenticator.class.getMethod("getDefault").invoke(null);
            } catch (NoSuchMethodException java8) {
                Field field = Authenticator.class.getDeclaredField("theAuthenticator");
                field.setAccessible(true);
                return field.get(null);
            }
        } catch (ReflectiveOperationException unknown) {
            // It equals no earlier answer, so the JVM is not used again.
            return unknown;
        }
    }
}
