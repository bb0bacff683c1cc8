package io.vccvd.tests.released;

import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** The classes of the built program, which are not on the tests' class path. */
final class Jars {
    static final List<Path> FILES = Lab.io(() -> {
        try (Stream<Path> files = Files.list(Pe.COMMAND.getParent().resolveSibling("lib"))) {
            return files.filter(file -> file.toString().endsWith(".jar")).toList();
        }
    });

    private Jars() {}

    static URLClassLoader loader(List<Path> classPath) {
        return new URLClassLoader(
                classPath.stream()
                        .map(path -> Lab.io(() -> path.toUri().toURL()))
                        .toArray(URL[]::new),
                ClassLoader.getPlatformClassLoader());
    }

    /** The names of the classes in a package and below it. */
    static List<String> classesIn(String packageName) {
        return FILES.stream()
                .flatMap(file -> entries(file).stream())
                .filter(entry -> entry.endsWith(".class"))
                .map(entry -> entry.replaceFirst("\\.class$", "").replace('/', '.'))
                .filter(name -> name.startsWith(packageName + "."))
                .toList();
    }

    private static List<String> entries(Path jar) {
        return Lab.io(() -> {
            try (ZipFile zip = new ZipFile(jar.toFile())) {
                return zip.stream().map(ZipEntry::getName).toList();
            }
        });
    }
}
