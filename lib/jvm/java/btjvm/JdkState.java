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
    /** Libraries keep references to the classes they have seen, so a JVM cannot serve for ever. */
    private static final int MOST_USES = 400;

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

    /** Puts back what can be put back, and says whether that was everything. */
    boolean restore() {
        if (++uses > MOST_USES || !installed.equals(installed()) || threads.anyLeft(true)) {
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

    @SuppressWarnings("removal")
    private static List<Object> installed() {
        return Arrays.asList(System.getSecurityManager(), Arrays.toString(Security.getProviders()),
                Authenticator.getDefault(), CookieHandler.getDefault(), ProxySelector.getDefault());
    }
}
