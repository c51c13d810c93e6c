package bt.fragments;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads from a class file what its methods call. Nothing else can show that a person has deleted a call. */
@SuppressWarnings("all")
final class MethodCalls {
    /** What stands before the name of a method of {@link Fragments}. */
    protected static final String RUNTIME = "Fragments.";
    protected static final String RETURNS = "return";

    private static final Map<Class<?>, Map<String, List<String>>> BY_OWNER = new HashMap<>();
    /** The length of each instruction by its opcode, or 0 where it varies. */
    private static final String LENGTHS = "11111111111111112323322222111111111111111111111111111122222111111111111111111111"
            + "11111111111111111111111111111111111111111111111111113111111111111111111113333333"
            + "333333333200111111333333355323113311043355";
    private static final int ALOAD_0 = 42;
    private static final int IINC = 132;
    private static final int TABLESWITCH = 170;
    private static final int RETURN = 177;
    private static final int INVOKEVIRTUAL = 182;
    private static final int INVOKESPECIAL = 183;
    private static final int INVOKESTATIC = 184;
    private static final int WIDE = 196;

    private final DataInputStream in;
    /** The constant pool: its texts, and the one or two indices that its other entries hold. */
    private String[] texts;
    private int[] links;

    private MethodCalls(InputStream file) {
        in = new DataInputStream(file);
    }

    /** In order, the method's returns, its calls to {@link Fragments}, and those to {@code this} without arguments or result. */
    static synchronized List<String> of(Method method) {
        Class<?> owner = method.getDeclaringClass();
        if (!BY_OWNER.containsKey(owner)) {
            try (InputStream file = owner.getResourceAsStream("/" + owner.getName().replace('.', '/') + ".class")) {
                BY_OWNER.put(owner, new MethodCalls(file).read());
            } catch (IOException | RuntimeException e) {
                throw new IllegalStateException("The class file of " + owner.getName() + " cannot be read, so what its fragments call"
                        + " is unknown. Use a class loader that offers it as a resource, or run the original tests.", e);
            }
        }
        return BY_OWNER.get(owner).get(method.getName());
    }

    private Map<String, List<String>> read() throws IOException {
        bytes(8);
        readPool();
        bytes(6);
        bytes(2 * in.readUnsignedShort());
        readMembers();
        return readMembers();
    }

    private void readPool() throws IOException {
        texts = new String[in.readUnsignedShort()];
        links = new int[texts.length];
        for (int index = 1; index < texts.length; index++) {
            int tag = in.readUnsignedByte();
            if (tag == 1) {
                texts[index] = in.readUTF();
            } else if (tag == 5 || tag == 6) {
                // A long or a double takes two entries.
                bytes(8);
                index++;
            } else if (tag == 15) {
                bytes(3);
            } else {
                links[index] = tag == 7 || tag == 8 || tag == 16 || tag > 18 ? in.readUnsignedShort() : in.readInt();
            }
        }
    }

    /** Fields come first, and have the same form as methods. Overloads share one list. */
    private Map<String, List<String>> readMembers() throws IOException {
        Map<String, List<String>> members = new HashMap<>();
        for (int count = in.readUnsignedShort(); count > 0; count--) {
            String name = texts[bytes(6).getChar(2)];
            if (!members.containsKey(name)) {
                members.put(name, new ArrayList<String>());
            }
            for (int attributes = in.readUnsignedShort(); attributes > 0; attributes--) {
                boolean isCode = texts[in.readUnsignedShort()].equals("Code");
                ByteBuffer attribute = bytes(in.readInt());
                if (isCode) {
                    readCode(attribute, members.get(name));
                }
            }
        }
        return members;
    }

    /** The instructions start after eight bytes, the last four of which give their length. */
    private void readCode(ByteBuffer code, List<String> calls) {
        int previous = 0;
        for (int at = 8; at < 8 + code.getInt(4); at = next(code, at)) {
            int opcode = code.get(at) & 0xff;
            if (opcode == RETURN) {
                calls.add(RETURNS);
            } else if (opcode == INVOKESTATIC || (previous == ALOAD_0 && (opcode == INVOKEVIRTUAL || opcode == INVOKESPECIAL))) {
                int reference = links[code.getChar(at + 1)];
                int nameAndType = links[reference & 0xffff];
                if (texts[links[reference >>> 16]].replace('/', '.').equals(Fragments.class.getName())) {
                    calls.add(RUNTIME + texts[nameAndType >>> 16]);
                } else if (opcode != INVOKESTATIC && texts[nameAndType & 0xffff].equals("()V")) {
                    calls.add(texts[nameAndType >>> 16]);
                }
            }
            previous = opcode;
        }
    }

    private static int next(ByteBuffer code, int at) {
        int opcode = code.get(at) & 0xff;
        if (LENGTHS.charAt(opcode) != '0') {
            return at + LENGTHS.charAt(opcode) - '0';
        } else if (opcode == WIDE) {
            return at + ((code.get(at + 1) & 0xff) == IINC ? 6 : 4);
        }
        // The operands of a switch are aligned to four bytes.
        int table = (at + 4) & ~3;
        return table + (opcode == TABLESWITCH ? 16 + 4 * (code.getInt(table + 8) - code.getInt(table + 4)) : 8 + 8 * code.getInt(table + 4));
    }

    private ByteBuffer bytes(int count) throws IOException {
        byte[] bytes = new byte[count];
        in.readFully(bytes);
        return ByteBuffer.wrap(bytes);
    }
}
