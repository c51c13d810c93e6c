package bt.fragments;

import java.lang.reflect.Field;
import org.junit.runner.Description;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.manipulation.Filterable;
import org.junit.runner.manipulation.NoTestsRemainException;

/** Keeps a class's own runner from running fragments by themselves, which it would, as they are test methods. */
@SuppressWarnings("all")
final class WithoutFragments extends Filter {
    private final Class<?> testClass;

    WithoutFragments(Class<?> testClass) {
        this.testClass = testClass;
    }

    @Override
    public boolean shouldRun(Description description) {
        TestName name = TestName.of(description, testClass);
        return name == null || !name.isOfFragment();
    }

    @Override
    public String describe() {
        return "all but the fragments of split tests";
    }

    /** Mockito's runner stops looking for unused stubs once it is filtered, so the runner inside it is filtered instead. */
    void applyQuietly(Object runner) {
        Object inner = insideMockito(runner);
        try {
            if (inner != null) {
                applyQuietly(inner);
            } else {
                apply(runner);
            }
        } catch (NoTestsRemainException e) {
            // The class has inherited fragments and no test, so nothing is to run.
        }
    }

    private static Object insideMockito(Object runner) {
        for (Class<?> type = runner.getClass(); type != null; type = type.getSuperclass()) {
            for (Field field : type.getName().startsWith("org.mockito.") ? type.getDeclaredFields() : new Field[0]) {
                if (!field.isSynthetic() && Filterable.class.isAssignableFrom(field.getType())) {
                    try {
                        field.setAccessible(true);
                        return field.get(runner);
                    } catch (IllegalAccessException | RuntimeException e) {
                        return null;
                    }
                }
            }
        }
        return null;
    }
}
