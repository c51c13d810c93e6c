package btjvm;

import java.io.InputStream;
import java.io.PrintStream;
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
    /** What the heap may gain from earlier uses. */
    private static final long MOST_LEAKED = 64 << 20;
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
    private final Threads threads = new Threads();
    private final List<Object> installed = installed();
    private int uses;
    private long leastInUse = Long.MAX_VALUE;

    /** Puts back what can be put back, and says whether that was everything. */
    boolean restore() {
        if (++uses > MOST_USES || uses % USES_BETWEEN_CHECKS == 1 && hasLeaked()
                || !installed.equals(installed()) || threads.anyLeft(true)) {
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
        long inUse = Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
        leastInUse = Math.min(leastInUse, inUse);
        return inUse - leastInUse > MOST_LEAKED;
    }

    @SuppressWarnings("removal")
    private static List<Object> installed() {
        return Arrays.asList(System.getSecurityManager(), Arrays.toString(Security.getProviders()),
                Authenticator.getDefault(), CookieHandler.getDefault(), ProxySelector.getDefault());
    }
}
