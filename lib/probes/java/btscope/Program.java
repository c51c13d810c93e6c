package btscope;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The project's methods, and a summary of each that the tests can reach. */
final class Program {
    /** The interfaces that a lambda or a method reference implements somewhere. */
    final Set<String> lambdaTypes = new HashSet<>();

    /** By method, its own body and those of the methods that override it. */
    private final Map<String, List<Body>> bodies = new HashMap<>();
    private final Map<String, Call> calls = new HashMap<>();
    /** The bodies to run again, since something that they call has turned out to do more. */
    private final Deque<Body> stale = new ArrayDeque<>();
    private Body running;

    /** A type, and the names of it and of all its supertypes. */
    record Lineage(String name, Set<String> supertypes) {
        boolean isRelatedTo(Lineage other) {
            return supertypes.contains(other.name) || other.supertypes.contains(name);
        }
    }

    /** A method as called on one type, with all the bodies that may then run. */
    final class Call {
        final Summary summary = new Summary();
        private final List<Body> targets;
        private final Set<Body> callers = new LinkedHashSet<>();

        private Call(List<Body> targets) {
            this.targets = targets;
        }

        /** The field that the method overwrites, if that is all that it does. */
        String setField() {
            return targets.size() == 1 ? targets.get(0).setField : null;
        }

        /** One implementation in ten that keeps state would make every call to the others look like a write. */
        private void update() {
            int before = summary.version;
            long writers = targets.stream().filter(body -> !body.summary.writes.isEmpty()).count();
            targets.forEach(body -> summary.absorb(body.summary, writers * 2 >= targets.size()));
            if (writers > 0 && writers * 2 < targets.size() && summary.traits.add(Frame.Trait.UNSURE)) {
                summary.version++;
            }
            if (summary.version != before) {
                callers.forEach(Body::invalidate);
            }
        }
    }

    private final class Body {
        final String method;
        final Lineage owner;
        final String setField;
        final Frame.Term code;
        final Summary summary = new Summary();
        final List<Call> uses = new ArrayList<>();
        boolean isStale;
        boolean isTangled;

        Body(String method, Lineage owner, String setField, Frame.Term code) {
            this.method = method;
            this.owner = owner;
            this.setField = setField;
            this.code = code;
        }

        void invalidate() {
            if (!isStale) {
                isStale = true;
                stale.add(this);
            }
        }

        void run() {
            Body caller = running;
            running = this;
            isStale = false;
            Frame frame = new Frame(Program.this, false, isTangled);
            try {
                frame.run(code);
            } catch (Heap.Tangled costly) {
                isTangled = true;
                frame = new Frame(Program.this, false, true);
                frame.run(code);
            }
            running = caller;
            int before = summary.version;
            summary.absorb(Summary.of(frame), true);
            if (summary.version != before) {
                uses.forEach(Call::update);
            }
        }
    }

    void define(String method, Lineage owner, List<String> overridden, String setField, Frame.Term code) {
        Body body = new Body(method, owner, setField, code);
        bodies.computeIfAbsent(method, key -> new ArrayList<>()).add(body);
        overridden.forEach(other -> bodies.computeIfAbsent(other, key -> new ArrayList<>()).add(body));
    }

    /**
     * Finds the call, or null if the project has no body for it. Within a recursion its summary is what is known so
     * far, and the caller is run again when that grows.
     *
     * @param receiver the receiver's declared type, or null if the call is not virtual
     */
    Call call(String method, Lineage receiver) {
        String key = receiver == null ? method : method + " on " + receiver.name;
        Call call = calls.get(key);
        if (call == null) {
            call = new Call(bodies.getOrDefault(method, List.of()).stream()
                    .filter(body -> body.method.equals(method) || receiver != null && receiver.isRelatedTo(body.owner))
                    .toList());
            calls.put(key, call);
            for (Body body : call.targets) {
                body.uses.add(call);
                if (body.uses.size() == 1) {
                    body.run();
                }
            }
            call.update();
        }
        if (running != null) {
            call.callers.add(running);
        }
        while (running == null && !stale.isEmpty()) {
            stale.remove().run();
        }
        return call.targets.isEmpty() ? null : call;
    }
}
