package btjvm;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import javax.tools.Diagnostic;
import javax.tools.ForwardingJavaFileObject;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Runs javac as often as bt asks, in one JVM, so that its start-up is paid for once. */
public final class Compiler {
    private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

    private final JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    private final Wire wire;
    private Object watcher;

    private Compiler(Wire wire) {
        this.wire = wire;
    }

    public static void main(String[] pipes) throws IOException, ReflectiveOperationException {
        new Compiler(new Wire(pipes)).serve();
        Runtime.getRuntime().halt(0);
    }

    private void serve() throws IOException, ReflectiveOperationException {
        for (List<String> request = wire.receive(); request != null; request = wire.receive()) {
            if (request.get(0).equals("write")) {
                if (watcher != null) {
                    watcher.getClass().getMethod("write", Path.class).invoke(watcher, Path.of(request.get(1)));
                }
                wire.send("done", true);
            } else if (request.get(0).equals("declare")) {
                wire.send("done", new Modules(Wire.values(request, "entry")).declare(javac, request));
            } else if (request.get(0).equals("resolve")) {
                wire.send("names", new Modules(Wire.values(request, "entry")).names(Wire.value(request, "root")));
            } else {
                wire.send("done", compile(request));
            }
        }
    }

    private boolean compile(List<String> request) throws IOException, ReflectiveOperationException {
        StringWriter remarks = new StringWriter();
        String encoding = Wire.value(request, "encoding");
        try (StandardJavaFileManager files =
                javac.getStandardFileManager(this::report, Locale.ROOT, Charset.forName(encoding))) {
            List<JavaFileObject> sources = new ArrayList<>();
            for (JavaFileObject source : files.getJavaFileObjectsFromStrings(Wire.values(request, "source"))) {
                sources.add(withoutByteOrderMark(source));
            }
            List<String> options = Wire.values(request, "option");
            JavacTask task = (JavacTask) javac.getTask(remarks, files, this::report, options, null, sources);
            String watcherClass = Wire.value(request, "watcher");
            if (watcherClass != null) {
                if (watcher == null) {
                    watcher = Class.forName(watcherClass).getConstructor().newInstance();
                }
                watcher.getClass().getMethod("watch", JavacTask.class).invoke(watcher, task);
            }
            boolean compiled = task.call();
            if (!compiled && !remarks.toString().isBlank()) {
                wire.send("error", null, 0, remarks.toString().strip());
            }
            return compiled;
        } catch (RuntimeException refused) {
            // A bad option or encoding, or an annotation processor that threw.
            Throwable cause = refused.getCause() == null ? refused : refused.getCause();
            wire.send("error", null, 0, cause);
            return false;
        }
    }

    /** javac rejects the mark of UTF-8, but the project's own compiler may not. */
    private static JavaFileObject withoutByteOrderMark(JavaFileObject source) throws IOException {
        try (InputStream bytes = source.openInputStream()) {
            if (!Arrays.equals(bytes.readNBytes(BYTE_ORDER_MARK.length), BYTE_ORDER_MARK)) {
                return source;
            }
        }
        return new ForwardingJavaFileObject<>(source) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) throws IOException {
                return super.getCharContent(ignoreEncodingErrors).toString().replaceFirst("^\uFEFF", " ");
            }
        };
    }

    private void report(Diagnostic<? extends JavaFileObject> diagnostic) {
        // As a command, javac compiles such a file all the same.
        boolean unmappable = "compiler.err.unmappable.char".equals(diagnostic.getCode());
        if (diagnostic.getKind() == Diagnostic.Kind.ERROR && !unmappable) {
            JavaFileObject source = diagnostic.getSource();
            wire.send("error", source == null ? null : source.getName(), Math.max(0, diagnostic.getLineNumber()),
                    diagnostic.getMessage(Locale.ROOT));
        }
    }
}
