package btscope;

import java.util.Set;
import java.util.regex.Pattern;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/**
 * What is certain about the JDK and the assertion libraries, in which no fault is expected. Unlike {@link Library},
 * it never guesses: a call that is not listed as harmless may reach any state.
 */
final class Outside {
    private static final Pattern VALUES = Pattern.compile(
            "java\\.lang\\.(String|Boolean|Byte|Character|Short|Integer|Long|Float|Double|Class|Void)"
            + "|java\\.math\\.(BigInteger|BigDecimal|MathContext)|java\\.net\\.UR[IL]|java\\.nio\\.charset\\.Charset"
            + "|java\\.time\\.(Local\\w+|\\w+Time|Instant|Duration|Period|Year|YearMonth|MonthDay|Zone\\w+|format\\.DateTimeFormatter)"
            + "|java\\.util\\.(Locale|UUID|regex\\.Pattern)");
    /** The classes that work only on the objects that they are given. */
    private static final Pattern SELF_CONTAINED = Pattern.compile("Array|btprobe\\..*|org\\.opentest4j\\..*"
            + "|junit\\.framework\\.\\w+(Error|Failure)|org\\.junit\\.(jupiter\\.api\\.)?function\\..*"
            + "|java\\.(lang|math|text|time|io|nio|util|security)\\..*|javax\\.crypto\\..*"
            + "|java\\.net\\.(URI|URL(En|De)coder|IDN|\\w+Exception)|java\\.sql\\.(Date|Time|Timestamp|\\w+Exception)");
    /** The exceptions among those. */
    private static final Pattern REACHING = Pattern.compile(
            "java\\.lang\\.(System|Runtime|Thread|ThreadGroup|Process\\w*|ClassLoader|Module\\w*|SecurityManager"
            + "|reflect\\.(Method|Field|Constructor|Proxy|AccessibleObject)|(invoke|ref|management|instrument)\\..*)"
            + "|java\\.io\\.(\\w*File(Input|Output|Reader|Writer)?(Stream)?|Console|ObjectInput\\w*)|java\\.nio\\.(file|channels)\\..*"
            + "|java\\.time\\.(Clock|InstantSource)|java\\.security\\.(Security|Policy|KeyStore)"
            + "|java\\.util\\.(Timer|ServiceLoader|ResourceBundle|(prefs|logging|jar)\\..*|zip\\.ZipFile"
            + "|concurrent\\.(\\w*(Executor|Future|ForkJoin)\\w*|locks\\.LockSupport))");
    private static final Pattern HARMLESS_CALLS = Pattern.compile(
            "java\\.lang\\.System#(arraycopy|lineSeparator|identityHashCode|getProperty|getenv)|java\\.lang\\.Module#(getName|isNamed)"
            + "|org\\.testng\\.Reporter#log");
    private static final Pattern REACHING_CALLS = Pattern.compile(
            "java\\.lang\\.Class#(forName|newInstance|getResource\\w*)|java\\.time\\..*#now|.*#(sleep|wait)"
            + "|java\\.io\\.Print(Stream|Writer)#<init> java\\.lang\\.String.*|java\\.util\\.Date#<init>");
    private static final Pattern NAMING_CALLS = Pattern.compile("junit\\.framework\\.TestCase#(getName|toString)"
            + "|org\\.junit\\.(rules\\.TestName#get|runner\\.Description#|runners\\.model\\.FrameworkMethod#).*"
            + "|org\\.junit\\.jupiter\\.api\\.(TestInfo|extension\\.ExtensionContext)#get(Display|(Required)?TestMethod|Unique|Element).*"
            + "|org\\.testng\\.((ITestResult|ITestNGMethod)#get.*|Reporter#getCurrentTestResult)"
            + "|java\\.lang\\.(StackTraceElement#getMethodName|StackWalker.*|Class#getEnclosingMethod)");
    private static final Pattern CHANGES_SETTINGS = Pattern.compile("(set|use|(un)?register|add|remove|reset|clear)(\\p{Upper}.*)?");

    private Outside() {
    }

    /** Whether no code, however faulty, can change a value of this type. An enum's own state counts as static. */
    static boolean isValue(TypeMirror type) {
        if (type instanceof DeclaredType declared) {
            String name = declared.asElement().toString();
            return declared.asElement().getKind() == ElementKind.ENUM || VALUES.matcher(name).matches() || isLogger(name);
        }
        return type.getKind().isPrimitive() || type.getKind() == TypeKind.NULL;
    }

    /** Whether a field lasts as long as its class, as those of an enum's constants do. */
    static boolean isStatic(VariableElement field) {
        return field.getModifiers().contains(Modifier.STATIC) || field.getEnclosingElement().getKind() == ElementKind.ENUM;
    }

    private static boolean isLogger(String type) {
        return type.matches("(java\\.util\\.logging|org\\.slf4j|org\\.apache\\.(log4j|logging\\.log4j|commons\\.logging))\\.(Logger|Log)");
    }

    static boolean isOfJdk(String type) {
        return type.startsWith("java.") || type.equals("Array");
    }

    /**
     * What a call may lead to, beyond its receiver and arguments.
     *
     * @param key see {@link Calls#key}
     * @return null if the method is not known here, so that it belongs to the project or to another library
     */
    static Set<Fact> factsOf(ExecutableElement method, String key) {
        String owner = key.substring(0, key.indexOf('#'));
        String name = method.getSimpleName().toString();
        String call = owner + "#" + name;
        Set<Fact> reaching = Set.of(Fact.outside(name.equals("<init>") ? owner : owner + "." + name));
        boolean configures = method.getModifiers().contains(Modifier.STATIC) && CHANGES_SETTINGS.matcher(name).matches()
                && !owner.matches("java\\.util\\.(Arrays|Collections)|java\\.lang\\.(reflect\\.Array|(Strict)?Math)|btprobe\\..*");
        if (NAMING_CALLS.matcher(call).matches()) {
            return Set.of(Fact.TEST_NAME);
        } else if (Library.ASSERTIONS.matcher(owner).matches() || owner.equals("java.lang.AssertionError")) {
            boolean isLifecycle = name.matches("setUp|tearDown") || owner.endsWith("TestCase") && name.equals("<init>");
            return configures ? reaching : isLifecycle ? Set.of() : Set.of(Fact.CHECK);
        } else if (HARMLESS_CALLS.matcher(call).matches() || isLogging(owner, name)) {
            return Set.of();
        } else if (!SELF_CONTAINED.matcher(owner).matches()) {
            return isOfJdk(owner) ? reaching : null;
        }
        boolean reaches = configures || REACHING.matcher(owner).matches() || REACHING_CALLS.matcher(call).matches()
                || REACHING_CALLS.matcher(key).matches();
        return reaches && !key.startsWith("java.util.Date#<init> ") ? reaching : Set.of();
    }

    /** A test can read the log only after it has configured a logger, and that call is not harmless. */
    private static boolean isLogging(String owner, String name) {
        return isLogger(owner) && name.matches("trace|debug|info|warn|warning|error|fatal|severe|fine.*|log|is\\w+")
                || name.matches("getLog(ger)?") && owner.matches(".*\\.(Logger|Log(ger)?Factory|LogManager)");
    }
}
