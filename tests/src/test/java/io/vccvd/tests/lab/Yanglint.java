package io.vccvd.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** libyang's validator, given the modules that an agent itself hands out. */
public final class Yanglint {
    private static final String BUILT_IN = "ietf-(inet-types|yang-types|yang-metadata|datastores|yang-library)";

    private final Host host;
    private final Path directory;
    private final List<String> modules = new ArrayList<>();

    public Yanglint(Pe pe) {
        Needs.packages("libyang2-tools");
        host = pe.host;
        directory = Lab.io(() -> Files.createDirectory(host.lab().path("yang")));
        Xml library = pe.netconf().get("<modules-state xmlns='urn:ietf:params:xml:ns:yang:ietf-yang-library'/>");
        for (String name : library.all("//module/name")) {
            Path file = directory.resolve(name + ".yang");
            Lab.append(file, pe.netconf().eval("m.get_schema(a[0]).data", name));
            if (!name.matches(BUILT_IN)
                    && library.at("//module[name='" + name + "']/conformance-type")
                            .equals("implement")) {
                modules.add(file.toString());
            }
        }
    }

    /** Where the modules are. */
    public Path directory() {
        return directory;
    }

    /** Validates an instance of a type of yanglint's, such as config, get or nc-notif. */
    public Host.Result check(String type, String xml) {
        return host.run(
                "yanglint",
                "-y",
                "-p",
                directory,
                "-t",
                type,
                modules,
                host.lab().file("instance.xml", xml));
    }

    public void assertAccepts(String type, String xml) {
        Host.Result result = check(type, xml);
        assertThat(result.status()).as(result.all()).isZero();
    }
}
