package btprobe;

import btjson.Json;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The argument vectors and the captured values of one test, each described as text and given a slot. */
final class Arguments {
    /** A longer string is shown by its start and a 64-bit hash. */
    private static final int MAX_STRING = 60;

    /** From a method's slot and a description of its arguments to the vector's slot. */
    private final Map<List<Object>, Integer> vectors = new LinkedHashMap<>();
    private final Map<Integer, Set<Integer>> ofStretch = new HashMap<>();
    private final Ints muted = new Ints();
    private final Map<Integer, List<Identity>> identities = new HashMap<>();
    private int objects;

    /** Numbers an object by its first appearance, which unlike its hash is the same in every run. */
    private static final class Identity extends WeakReference<Object> {
        final int number;

        Identity(Object object, int number) {
            super(object);
            this.number = number;
        }
    }

    /** The slot of an argument vector, or -1 if the method has had it in this stretch. */
    int vector(int slot, Object[] values) {
        StringBuilder description = new StringBuilder("(");
        for (int i = 0; i < values.length; i++) {
            describe(values[i], description.append(i == 0 ? "" : ", "));
        }
        // Two vectors prove a call impure.
        return firstInStretch(slot, description.append(')').toString(), 2);
    }

    /** The same for a captured value, of which more are kept, so that the user learns when there are too many. */
    int value(int slot, int way, Object value) {
        StringBuilder description = new StringBuilder();
        if (way == Values.EXACT) {
            describe(value, description);
        } else {
            description.append(Values.coarsen(value, way));
        }
        return firstInStretch(slot, description.toString(), Execution.MAX_VALUES_SHOWN);
    }

    private int firstInStretch(int slot, String description, int most) {
        List<Object> key = Arrays.<Object>asList(slot, description);
        Integer vector = vectors.get(key);
        if (vector == null) {
            vector = Slots.addCall(slot);
            vectors.put(key, vector);
        }
        Set<Integer> seen = ofStretch.get(slot);
        if (seen == null) {
            seen = new HashSet<>();
            ofStretch.put(slot, seen);
        }
        if (!seen.add(vector)) {
            return -1;
        }
        if (seen.size() == most) {
            mute(slot);
        }
        return vector;
    }

    /** Stops a method from reporting its arguments until the stretch ends. */
    void mute(int slot) {
        muted.add(slot);
        Probe.SEEN[slot] = true;
    }

    void endStretch() {
        for (; muted.size > 0; muted.size--) {
            Probe.SEEN[muted.items[muted.size - 1]] = false;
        }
        if (!ofStretch.isEmpty()) {
            ofStretch.clear();
        }
    }

    /** Returns the vectors in the order of their slots, which are free again. */
    Set<List<Object>> close() {
        Slots.forgetCalls();
        return vectors.keySet();
    }

    private void describe(Object value, StringBuilder text) {
        if (value == null || value instanceof Boolean || value instanceof Integer || value instanceof Double) {
            text.append(value);
        } else if (value instanceof Long || value instanceof Float) {
            text.append(value).append(value instanceof Long ? 'L' : 'f');
        } else if (value instanceof Byte || value instanceof Short) {
            text.append(value instanceof Byte ? "(byte) " : "(short) ").append(value);
        } else if (value instanceof Character) {
            Json.quote(value.toString(), text.append("(char) "));
        } else if (value instanceof String) {
            describeString((String) value, text);
        } else if (value instanceof Enum) {
            Enum<?> constant = (Enum<?>) value;
            text.append(constant.getDeclaringClass().getName()).append('.').append(constant.name());
        } else {
            text.append(Values.className(value)).append('#').append(number(value));
        }
    }

    private static void describeString(String value, StringBuilder text) {
        Json.quote(value.substring(0, Math.min(value.length(), MAX_STRING)), text);
        if (value.length() > MAX_STRING) {
            long hash = 0xcbf29ce484222325L;
            for (int i = 0; i < value.length(); i++) {
                hash = (hash ^ value.charAt(i)) * 0x100000001b3L;
            }
            text.append("...").append(Long.toHexString(hash));
        }
    }

    private int number(Object object) {
        Integer hash = System.identityHashCode(object);
        List<Identity> sharingHash = identities.get(hash);
        if (sharingHash == null) {
            sharingHash = new ArrayList<>(1);
            identities.put(hash, sharingHash);
        }
        for (Identity identity : sharingHash) {
            if (identity.get() == object) {
                return identity.number;
            }
        }
        sharingHash.add(new Identity(object, ++objects));
        return objects;
    }
}
