package btscope;

import btjson.Json;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.NestingKind;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeKind;

/** Collects the {@code scope} records while javac compiles probed tests, which spares a second compilation. */
public final class Scopes extends Watcher {
    private final List<Json> classes = new ArrayList<>();

    /** Starts with no scopes. */
    public Scopes() {
    }

    @Override
    protected void read(JavacTask task, TreePath type) {
        ClassScanner scanner = new ClassScanner(task);
        scanner.scan(type, null);
        classes.add(new Json().with("file", type.getCompilationUnit().getSourceFile().getName())
                .with("methods", scanner.found).with("shared", scanner.shared).with("handed_out", scanner.handedOut)
                .with("extended", scanner.extended).with("extensions", scanner.extensions));
    }

    /** One line for each top-level class. They hold names, by which {@code scopes.rs} relates them to each other. */
    @Override
    protected List<Json> report() {
        return classes;
    }

    private static final class ClassScanner extends TreePathScanner<Void, Void> {
        final List<Json> found = new ArrayList<>();
        final Set<String> shared = new HashSet<>();
        final Set<String> handedOut = new HashSet<>();
        final Set<String> extended = new HashSet<>();
        /** Pairs of a class and the level of the extensions that it or a subclass has. */
        final Set<List<String>> extensions = new HashSet<>();
        private final JavacTask task;
        private final Trees trees;
        private final Frameworks frameworks;
        private TreePath method;
        /** How many lambdas and inner classes surround the current tree. */
        private int closures;

        ClassScanner(JavacTask task) {
            this.task = task;
            trees = Trees.instance(task);
            frameworks = new Frameworks(task.getElements(), task.getTypes());
        }

        @Override
        public Void visitClass(ClassTree tree, Void unused) {
            TypeElement type = (TypeElement) trees.getElement(getCurrentPath());
            if (type == null) {
                return null;
            }
            frameworks.hierarchy(type).stream().skip(1).forEach(parent -> extended.add(name(parent)));
            int level = frameworks.classExtensionLevel(type);
            frameworks.hierarchy(type).forEach(parent -> extensions.add(List.of(name(parent), Frameworks.LEVELS.get(level))));
            int closure = type.getNestingKind() == NestingKind.TOP_LEVEL ? 0 : 1;
            closures += closure;
            super.visitClass(tree, null);
            closures -= closure;
            return null;
        }

        @Override
        public Void visitLambdaExpression(LambdaExpressionTree tree, Void unused) {
            closures++;
            super.visitLambdaExpression(tree, null);
            closures--;
            return null;
        }

        @Override
        public Void visitMethod(MethodTree tree, Void unused) {
            Element element = trees.getElement(getCurrentPath());
            if (mayBeTest(element)) {
                for (ExecutableElement overridden : frameworks.overridden((ExecutableElement) element)) {
                    shared.add(key(element));
                    shared.add(key(overridden));
                }
            }
            method = getCurrentPath();
            return super.visitMethod(tree, null);
        }

        @Override
        public Void visitMemberReference(MemberReferenceTree tree, Void unused) {
            noteCall(true);
            return super.visitMemberReference(tree, null);
        }

        @Override
        public Void visitMethodInvocation(MethodInvocationTree tree, Void unused) {
            Long number = Locals.probeArgument(tree, "enter", 0);
            if (number != null) {
                describe(number);
            }
            noteCall(closures > 0);
            return super.visitMethodInvocation(tree, null);
        }

        private void noteCall(boolean mayBeOnAnotherThread) {
            Element called = trees.getElement(getCurrentPath());
            if (mayBeTest(called)) {
                shared.add(key(called));
                if (mayBeOnAnotherThread) {
                    handedOut.add(key(called));
                }
            }
        }

        private void describe(long number) {
            ExecutableElement element = (ExecutableElement) trees.getElement(method);
            TypeElement owner = (TypeElement) element.getEnclosingElement();
            int level = element.getParameters().stream()
                    .map(frameworks::extensionLevel)
                    .reduce(frameworks.extensionLevel(element), Math::max);
            Json scope = new Json().with("method", "").with("extensions", Frameworks.LEVELS.get(level));
            frameworks.describe(element, scope);
            Nameable nameable = new Nameable(task.getElements(), task.getTypes(), owner);
            new Locals(trees, task.getElements(), nameable).describe(method, scope);
            found.add(new Json().with("probe", number).with("key", key(element)).with("owner", name(owner)).with("scope", scope));
        }

        private boolean mayBeTest(Element element) {
            return element != null
                    && element.getKind() == ElementKind.METHOD
                    && !element.getModifiers().contains(Modifier.STATIC)
                    && ((ExecutableElement) element).getReturnType().getKind() == TypeKind.VOID;
        }

        private String key(Element executable) {
            return name((TypeElement) executable.getEnclosingElement()) + "#" + executable;
        }

        private String name(TypeElement type) {
            return task.getElements().getBinaryName(type).toString();
        }
    }
}
