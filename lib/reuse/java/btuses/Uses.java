package btuses;

import btjson.Json;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds which methods a test class runs, and which static state it reads and writes. {@code tracking.rs} numbers the
 * classes and methods, and puts the calls of this class into them. A method's number comes as its block and its place there.
 */
public final class Uses {
    private static final int BLOCK = 256;
    /** Set in the class on the boot class path, when a test runner has loaded a copy of it. */
    public static volatile boolean isCopied;

    private static Type[] types = {};
    private static Code[] methods = {};

    static {
        try {
            String table = System.getProperty("bt.uses");
            if (table != null && Uses.class.getClassLoader() == null) {
                read(table);
            } else if (table != null) {
                Class.forName(Uses.class.getName(), true, null).getField("isCopied").set(null, true);
            }
        } catch (IOException | ReflectiveOperationException unusable) {
            isCopied = true;
        }
    }

    /** The methods entered since the last harvest, and their blocks. */
    private static final boolean[] ENTERED = new boolean[methods.length];
    private static final boolean[] BLOCKS = new boolean[methods.length / BLOCK + 1];

    /** The methods that have run in this test class. */
    private static final BitSet RAN = new BitSet();
    private static final BitSet WRITTEN = new BitSet();
    /** The classes whose initialisers it has started, in order, each with the classes that this touched. */
    private static final Map<Integer, BitSet> INITIALISED = new LinkedHashMap<>();
    private static final List<Type> INITIALISING = new ArrayList<>();
    private static Object jdk;

    /** A class of the project. */
    private static final class Type {
        String name;
        boolean hasInitialiser;
        Class<?> loaded;
        /** The methods that ran while it was initialised. */
        BitSet initialiser;
        /** Of its static state, when that was last looked at. Null if the state cannot be followed. */
        Long hash = 0L;
    }

    private static final class Code {
        int owner;
        /** It may change something outside the project's classes. */
        boolean reachesOut;
        int[] touched;
    }

    private Uses() {}

    public static void enter(int block, int place) {
        int method = block * BLOCK + place;
        if (method < ENTERED.length && !ENTERED[method]) {
            ENTERED[method] = true;
            BLOCKS[block] = true;
        }
    }

    public static synchronized void initialising(int block, int place) {
        if (methods.length == 0) {
            return;
        }
        int owner = methods[block * BLOCK + place].owner;
        Type type = types[owner];
        if (!INITIALISING.contains(type)) {
            harvest();
            // Another class loader has its own copy of the state.
            type.hash = type.initialiser == null ? type.hash : null;
            type.initialiser = type.initialiser == null ? new BitSet() : type.initialiser;
            INITIALISING.add(type);
            INITIALISED.put(owner, new BitSet());
        }
        enter(block, place);
    }

    /** An initialiser counts as a write if running it between two test classes could give another result. */
    public static synchronized void initialised(Class<?> loaded, int block, int place) {
        if (methods.length == 0) {
            return;
        }
        int owner = methods[block * BLOCK + place].owner;
        Type type = types[owner];
        harvest();
        INITIALISING.remove(type);
        BitSet touched = touchedBy(type.initialiser);
        INITIALISED.put(owner, touched);
        boolean isOwnLoader = loaded.getClassLoader() == ClassLoader.getSystemClassLoader();
        type.hash = type.hash != null && isOwnLoader ? StaticState.of(loaded) : null;
        type.loaded = isOwnLoader ? loaded : null;
        boolean dependsOnTheMoment = jdk != null && !jdk.equals(StaticState.ofJdk());
        for (int method : numbers(type.initialiser)) {
            dependsOnTheMoment |= methods[method].reachesOut;
        }
        for (int other : numbers(touched)) {
            dependsOnTheMoment |= other != owner && (WRITTEN.get(other) || differs(types[other]));
        }
        if (dependsOnTheMoment) {
            WRITTEN.set(owner);
        }
    }

    /** A test class starts. */
    public static synchronized void open() {
        harvest();
        for (Type type : types) {
            // The initialisers that have run since the last test class may have changed it.
            if (!INITIALISED.isEmpty() && differs(type) && type.hash != null) {
                type.hash = StaticState.of(type.loaded);
            }
        }
        RAN.clear();
        WRITTEN.clear();
        INITIALISED.clear();
        jdk = StaticState.ofJdk();
    }

    /** It has ended. There is no answer if some of its calls went to a copy of this class. */
    public static synchronized String close() {
        harvest();
        // An initialiser that has not ended has thrown.
        for (Type type : INITIALISING) {
            type.hash = null;
        }
        INITIALISING.clear();
        BitSet touched = touchedBy(RAN);
        for (int number = 0; number < types.length; number++) {
            Type type = types[number];
            if (type.hash != null && differs(type)) {
                type.hash = StaticState.of(type.loaded);
                WRITTEN.set(number);
            } else if (type.hash == null && touched.get(number)) {
                WRITTEN.set(number);
            }
        }
        List<Object> initialised = new ArrayList<>();
        for (Map.Entry<Integer, BitSet> one : INITIALISED.entrySet()) {
            one.getValue().set(one.getKey());
            initialised.add(Arrays.asList(one.getKey(), numbers(one.getValue())));
        }
        INITIALISED.clear();
        boolean writesJdk = !StaticState.ofJdk().equals(jdk);
        jdk = null;
        return isCopied ? null : new Json().with("methods", numbers(RAN)).with("touched", numbers(touched))
                .with("written", numbers(WRITTEN)).with("initialised", initialised).with("writes_jdk", writesJdk).toString();
    }

    private static boolean differs(Type type) {
        return type.hash == null || type.loaded != null && !type.hash.equals(StaticState.of(type.loaded));
    }

    /** The classes whose state some methods may use. Adds the methods that have initialised those. */
    private static BitSet touchedBy(BitSet ran) {
        BitSet touched = new BitSet();
        BitSet open = (BitSet) ran.clone();
        BitSet done = new BitSet();
        while (!open.isEmpty()) {
            done.or(open);
            for (int method : numbers(open)) {
                for (int number : methods[method].touched) {
                    if (!touched.get(number)) {
                        touched.set(number);
                        follow(types[number], ran);
                    }
                }
            }
            open.or(ran);
            open.andNot(done);
        }
        return touched;
    }

    private static void follow(Type type, BitSet ran) {
        if (type.initialiser != null) {
            ran.or(type.initialiser);
        } else if (!type.hasInitialiser && type.loaded == null && type.hash != null) {
            try {
                type.loaded = Class.forName(type.name, false, ClassLoader.getSystemClassLoader());
            } catch (ClassNotFoundException | LinkageError elsewhere) {
                type.hash = null;
            }
        }
    }

    /** Charges the methods that were entered to the test class, and to the initialisers that are running. */
    private static void harvest() {
        for (int block = 0; block < BLOCKS.length; block++) {
            if (BLOCKS[block]) {
                BLOCKS[block] = false;
                for (int method = block * BLOCK; method < Math.min(ENTERED.length, (block + 1) * BLOCK); method++) {
                    if (ENTERED[method]) {
                        ENTERED[method] = false;
                        RAN.set(method);
                        for (Type type : INITIALISING) {
                            type.initialiser.set(method);
                        }
                    }
                }
            }
        }
    }

    private static int[] numbers(BitSet set) {
        int[] numbers = new int[set.cardinality()];
        for (int at = 0, number = set.nextSetBit(0); number >= 0; number = set.nextSetBit(number + 1)) {
            numbers[at++] = number;
        }
        return numbers;
    }

    private static void read(String table) throws IOException {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(new FileInputStream(table)))) {
            types = new Type[in.readInt()];
            for (int number = 0; number < types.length; number++) {
                types[number] = new Type();
                types[number].name = in.readUTF();
                types[number].hasInitialiser = in.readBoolean();
            }
            Code[] all = new Code[in.readInt()];
            for (int number = 0; number < all.length; number++) {
                Code code = new Code();
                code.owner = in.readInt();
                code.reachesOut = in.readBoolean();
                code.touched = new int[in.readInt()];
                for (int at = 0; at < code.touched.length; at++) {
                    code.touched[at] = in.readInt();
                }
                all[number] = code;
            }
            methods = all;
        }
    }
}
