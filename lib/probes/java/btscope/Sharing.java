package btscope;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Which statements of a test could affect each other, whatever the main code does.
 *
 * <p>Statements are in one group if they can get at the same changeable object. Any call may keep what it is given and
 * may return it, so all the objects that meet in one statement count as one. Static fields and files are open to all
 * code, so a test that can reach one has no independent statements at all.
 */
final class Sharing {
    /** Why no statement may be left out of a fragment, or null. */
    final String obstacle;
    /** Whether the test may do something else under another name. */
    final boolean dependsOnName;

    /** For each statement, an earlier one of its group, or itself. */
    private final int[] earlier;

    /** What one top-level statement names. */
    record Statement(long line, Mentions.Found mentions) {
    }

    /** {@code marked} are the facts of the method's annotations and parameters. */
    Sharing(Reachable reachable, String owner, Set<Fact> marked, List<Statement> statements) {
        Set<Fact> own = reachable.from(marked);
        List<Set<Fact>> facts = statements.stream().map(statement -> reachable.from(statement.mentions.facts())).toList();
        Set<Fact> around = reachable.from(List.of(Fact.around(owner)));
        boolean changesFixture = own.contains(Fact.FIXTURE) || facts.stream().anyMatch(reached -> reached.contains(Fact.FIXTURE));
        boolean readsFixture = facts.stream().anyMatch(reached -> reached.contains(Fact.FIXTURE_VALUE));
        boolean isCheckedAround = around.contains(Fact.CHECK);

        List<String> obstacles = new ArrayList<>();
        for (int i = 0; i < statements.size(); i++) {
            long line = statements.get(i).line;
            state(facts.get(i)).ifPresent(state -> obstacles.add(shared("line " + line, state)));
        }
        boolean reachesState = !obstacles.isEmpty();
        state(own).ifPresent(state -> obstacles.add(shared("it", state)));
        if (changesFixture || isCheckedAround) {
            state(around).ifPresent(state -> obstacles.add(shared("its set-up or tear-down", state)));
        }
        for (Set<Fact> marks : List.of(own, around)) {
            marks.stream().filter(fact -> fact.kind() == Fact.Kind.WRAPPER)
                    .forEach(fact -> obstacles.add(fact.name() + " is around it, and may judge the test as a whole"));
        }
        obstacle = obstacles.stream().findFirst().orElse(null);
        dependsOnName = own.contains(Fact.TEST_NAME) || facts.stream().anyMatch(reached -> reached.contains(Fact.TEST_NAME))
                || around.contains(Fact.TEST_NAME) && (changesFixture || readsFixture || reachesState || isCheckedAround);

        earlier = new int[statements.size()];
        Map<Object, Integer> firstUsers = new HashMap<>();
        for (int i = 0; i < earlier.length; i++) {
            earlier[i] = i;
            List<Object> holders = new ArrayList<>(statements.get(i).mentions.holders());
            if (facts.get(i).contains(Fact.FIXTURE) || changesFixture && facts.get(i).contains(Fact.FIXTURE_VALUE)) {
                holders.add(Fact.FIXTURE);
            }
            for (Object holder : holders) {
                firstUsers.putIfAbsent(holder, i);
                int one = group(i);
                int other = group(firstUsers.get(holder));
                earlier[Math.max(one, other)] = Math.min(one, other);
            }
        }
    }

    private static Optional<String> state(Set<Fact> facts) {
        return facts.stream().filter(fact -> fact.kind() == Fact.Kind.STATIC || fact.kind() == Fact.Kind.OUTSIDE).findFirst()
                .map(fact -> fact.kind() == Fact.Kind.STATIC ? "the static field " + fact.name() : fact.name());
    }

    private static String shared(String subject, String state) {
        return subject + " can reach " + state + ", through which its statements could share state";
    }

    /** The first statement of a statement's group. */
    int group(int statement) {
        int first = statement;
        while (earlier[first] != first) {
            earlier[first] = earlier[earlier[first]];
            first = earlier[first];
        }
        return first;
    }
}
