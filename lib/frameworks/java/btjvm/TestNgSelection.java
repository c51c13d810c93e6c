package btjvm;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.testng.IMethodInstance;
import org.testng.IMethodInterceptor;
import org.testng.ITestContext;
import org.testng.ITestNGMethod;

/** Keeps a run to the methods that a batch wants, and those that they depend on. */
final class TestNgSelection implements IMethodInterceptor {
    private final Class<?> entry;
    private final Set<String> companions;
    private final TestNgIndex index;
    private final Batch batch;
    private final boolean hasFactory;
    private final Set<ITestNGMethod> dependencies = Collections.newSetFromMap(new IdentityHashMap<>());

    TestNgSelection(Class<?> entry, Set<String> companions, TestNgIndex index, Batch batch) {
        this.entry = entry;
        this.companions = companions;
        this.index = index;
        this.batch = batch;
        hasFactory = TestNgIndex.hasFactory(entry);
    }

    /** Whether TestNG may find a method that is not wanted. */
    boolean isPartial() {
        return !companions.isEmpty() || !batch.done.isEmpty()
                || Stream.of(entry.getClasses()).anyMatch(nested -> index.isEntry(nested.getName()))
                || Classes.methods(entry).stream().anyMatch(method -> !wants(batch.entry, method.getName()))
                || !wants(batch.entry, "");
    }

    private boolean wants(String className, String name) {
        return batch.wants(batch.id(className, name), name);
    }

    /** Whether a method belongs to the batch's class: to itself, to a class within it, or to what its factory makes. */
    boolean isOwn(ITestNGMethod method) {
        String name = method.getRealClass().getName();
        if (name.equals(batch.entry) || name.startsWith(batch.entry + "$") && !index.isEntry(name)) {
            return true;
        }
        return hasFactory && companions.stream().noneMatch(other -> name.equals(other) || name.startsWith(other + "$"));
    }

    boolean isWanted(ITestNGMethod method) {
        return isOwn(method) && wants(method.getRealClass().getName(), method.getMethodName());
    }

    /** Whether a wanted method depends on this one, all of whose runs are then needed. */
    boolean isDependency(ITestNGMethod method) {
        return dependencies.contains(method);
    }

    /** Finds the dependencies among the methods of a {@code <test>} element. */
    void read(List<ITestNGMethod> methods) {
        List<ITestNGMethod> open = methods.stream().filter(this::isWanted).collect(Collectors.toCollection(ArrayList::new));
        for (int i = 0; i < open.size(); i++) {
            ITestNGMethod dependant = open.get(i);
            if (dependant.getGroupsDependedUpon().length + dependant.getMethodsDependedUpon().length > 0) {
                methods.stream().filter(other -> depends(dependant, other) && dependencies.add(other)).forEach(open::add);
            }
        }
    }

    private static boolean depends(ITestNGMethod dependant, ITestNGMethod other) {
        return Stream.of(dependant.getGroupsDependedUpon())
                        .anyMatch(pattern -> Stream.of(other.getGroups()).anyMatch(group -> TestNgIndex.matches(pattern, group)))
                || Stream.of(dependant.getMethodsDependedUpon())
                        .anyMatch(pattern -> TestNgIndex.names(pattern, other.getRealClass(), other.getConstructorOrMethod().getMethod())
                                || other.getRealClass() == dependant.getRealClass() && pattern.endsWith("." + other.getMethodName()));
    }

    @Override
    public List<IMethodInstance> intercept(List<IMethodInstance> methods, ITestContext context) {
        return methods.stream().filter(it -> isWanted(it.getMethod()) || isDependency(it.getMethod()))
                .sorted(Comparator.comparingInt(it -> it.getMethod().getPriority())).collect(Collectors.toList());
    }
}
