package bt.fragments;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Shares the set-up and tear-down of one run of an origin between its framework and its fragments.
 *
 * <p>The framework leaves out only what the fragments are seen to call. A method that was added later keeps its turn:
 * if that comes between a visible call and the test's own statements, the chain calls it there.
 */
@SuppressWarnings("all")
final class VisibleCalls {
    protected static final String WAY_OUT = " Or delete the fragments' calls to set-up and tear-down, along with"
            + " Fragments.setUpEnds and Fragments.tearDownBegins, and JUnit will make them.";

    private static final String SET_UP_ENDS = MethodCalls.RUNTIME + "setUpEnds";
    private static final String TEAR_DOWN_BEGINS = MethodCalls.RUNTIME + "tearDownBegins";
    /** A timeout may move the origin to a new thread. */
    private static final ThreadLocal<VisibleCalls> CURRENT = new InheritableThreadLocal<>();

    /** The set-up methods that the chain calls, the visible ones first. */
    protected final List<Method> setUps;
    /** The tear-down methods that the chain calls if it gets so far, the visible one last. */
    protected final List<Method> tearDowns;
    protected final boolean seesSetUpEnd;
    protected final boolean seesTearDownBegin;

    private final FragmentList list;
    private final VisibleCalls outer = CURRENT.get();
    private final int visibleSetUps;
    private volatile int begunTearDowns;
    private volatile boolean isSetUp;

    /** The two lists are in the order in which the framework calls them. */
    VisibleCalls(FragmentList list, List<Method> allSetUps, List<Method> allTearDowns) {
        this.list = list;
        List<String> opening = new ArrayList<>(MethodCalls.of(list.fragments.get(0).method));
        opening.removeAll(Collections.singleton(MethodCalls.RUNTIME + "settingUp"));
        int first = opening.isEmpty() ? -1 : indexOf(allSetUps, opening.get(0));
        setUps = allSetUps.subList(first < 0 ? allSetUps.size() : first, allSetUps.size());
        int visible = 0;
        while (visible < Math.min(opening.size(), setUps.size()) && indexOf(setUps, opening.get(visible)) == visible) {
            visible++;
        }
        visibleSetUps = visible;
        seesSetUpEnd = opening.contains(SET_UP_ENDS);
        // Older releases wrote no setUpEnds, so their chains can call no further set-up.
        int allowed = ChainCheck.length(list.fragments.get(0).method) > 0 ? 0 : visible;
        if (seesSetUpEnd ? opening.indexOf(SET_UP_ENDS) != visible : setUps.size() > allowed) {
            throw list.broken("JUnit's set-up is " + allSetUps + ", which " + list.names.get(0)
                    + " does not follow. Start it with those calls and then Fragments.setUpEnds." + WAY_OUT);
        }
        isSetUp = setUps.isEmpty();

        List<String> closing = new ArrayList<>(MethodCalls.of(list.last().method));
        closing.removeAll(Collections.singleton(MethodCalls.RETURNS));
        int call = closing.indexOf(TEAR_DOWN_BEGINS) + 1;
        seesTearDownBegin = call > 0;
        boolean hasCall = call < closing.size();
        int last = hasCall ? indexOf(allTearDowns, closing.get(seesTearDownBegin ? call : closing.size() - 1)) : -1;
        if (hasCall && seesTearDownBegin == (last < 0)) {
            throw list.broken("JUnit's tear-down is " + allTearDowns + ", which " + list.last().method.getName()
                    + " does not follow. End it with Fragments.tearDownBegins and a call to one of those." + WAY_OUT);
        }
        tearDowns = allTearDowns.subList(0, last + 1);
    }

    private int indexOf(List<Method> methods, String name) {
        int found = -1;
        for (int index = 0; index < methods.size(); index++) {
            if (methods.get(index).getName().equals(name)) {
                if (found >= 0) {
                    throw list.broken("a fragment calls " + name + ", and JUnit has two methods of that name. Rename one." + WAY_OUT);
                }
                found = index;
            }
        }
        return found;
    }

    /** Null unless a framework is leaving calls to this chain. */
    static VisibleCalls of(FragmentList list) {
        VisibleCalls calls = CURRENT.get();
        return calls != null && calls.list == list ? calls : null;
    }

    boolean isEmpty() {
        return setUps.isEmpty() && tearDowns.isEmpty();
    }

    /** The framework is about to run the origin on this thread. */
    void open() {
        CURRENT.set(this);
    }

    void close() {
        CURRENT.set(outer);
    }

    void endSetUp(Object test) {
        for (Method method : setUps.subList(visibleSetUps, setUps.size())) {
            FragmentChain.invoke(method, test);
        }
        isSetUp = true;
    }

    /** If one of these fails, the visible call is not reached, and the framework goes on from there. */
    void beginTearDown(Object test) {
        for (int index = 0; index < tearDowns.size(); index++) {
            begunTearDowns = index + 1;
            if (begunTearDowns < tearDowns.size()) {
                FragmentChain.invoke(tearDowns.get(index), test);
            }
        }
    }

    /** Whether the chain has done its share of set-up without a failure. */
    boolean isSetUp() {
        return isSetUp;
    }

    boolean hasCalled(Method tearDown) {
        return tearDowns.subList(0, begunTearDowns).contains(tearDown);
    }
}
