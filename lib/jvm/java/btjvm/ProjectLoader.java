package btjvm;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Loads the project's classes anew, before the libraries as on a class path, while those stay warm. */
final class ProjectLoader extends URLClassLoader {
    private static final byte[] ABSENT = {};
    /** By folder and class. A folder does not change while one loader after another uses it. */
    private static final Map<String, Map<String, byte[]>> FILES = new ConcurrentHashMap<>();

    static {
        registerAsParallelCapable();
    }

    private final List<String> folders;
    private final Set<String> loaded = ConcurrentHashMap.newKeySet();

    ProjectLoader(List<String> folders) throws IOException {
        super(new URL[0], getSystemClassLoader());
        this.folders = folders;
        FILES.keySet().retainAll(folders);
        for (String folder : folders) {
            addURL(new File(folder).toURI().toURL());
        }
    }

    Set<String> loaded() {
        return loaded;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        synchronized (getClassLoadingLock(name)) {
            Class<?> known = findLoadedClass(name);
            if (known != null) {
                return known;
            }
            for (int i = 0; i < folders.size() && !name.startsWith("java."); i++) {
                String folder = folders.get(i);
                byte[] bytes = FILES.computeIfAbsent(folder, key -> new ConcurrentHashMap<>())
                        .computeIfAbsent(name, key -> read(new File(folder, name.replace('.', '/').concat(".class"))));
                if (bytes != ABSENT) {
                    loaded.add(name);
                    return defineClass(name, bytes, 0, bytes.length, new CodeSource(getURLs()[i], (CodeSigner[]) null));
                }
            }
            return getParent().loadClass(name);
        }
    }

    @Override
    public URL getResource(String name) {
        URL own = findResource(name);
        return own != null ? own : getParent().getResource(name);
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
        List<URL> found = new ArrayList<>(Collections.list(findResources(name)));
        found.addAll(Collections.list(getParent().getResources(name)));
        return Collections.enumeration(found);
    }

    private static byte[] read(File file) {
        try {
            return file.isFile() ? Files.readAllBytes(file.toPath()) : ABSENT;
        } catch (IOException unreadable) {
            throw new NoClassDefFoundError(unreadable.toString());
        }
    }
}
