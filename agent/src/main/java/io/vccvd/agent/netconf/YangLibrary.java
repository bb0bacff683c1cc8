package io.vccvd.agent.netconf;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.YangModule;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** What the server supports, as its hello and the YANG library tell it (RFC 7950 §5.6.4, RFC 8525). */
final class YangLibrary {
    private static final String CAPABILITY = "urn:ietf:params:netconf:capability:";
    private static final String SET = "all";

    private final Collection<YangModule> modules = Schema.get().modules();
    private final String contentId = HexFormat.of()
            .toHexDigits(modules.stream()
                    .map(module -> module.text() + module.features())
                    .toList()
                    .hashCode());
    private final List<String> capabilities = listCapabilities();

    List<String> capabilities() {
        return capabilities;
    }

    private List<String> listCapabilities() {
        String revision =
                Schema.get().moduleNamed("ietf-yang-library").orElseThrow().revision();
        Stream<String> protocol = Stream.of(
                        "writable-running:1.0",
                        "candidate:1.0",
                        "confirmed-commit:1.0",
                        "confirmed-commit:1.1",
                        "rollback-on-error:1.0",
                        "validate:1.0",
                        "validate:1.1",
                        "xpath:1.0",
                        "with-defaults:1.0?basic-mode=explicit&also-supported=report-all,report-all-tagged,trim",
                        "notification:1.0",
                        "interleave:1.0",
                        "yang-library:1.0?revision=" + revision + "&module-set-id=" + contentId,
                        "yang-library:1.1?revision=" + revision + "&content-id=" + contentId)
                .map(CAPABILITY::concat);
        // YANG 1.1 modules need only be in the library, but many clients look no further than the hello.
        Stream<String> models = modules.stream()
                .map(module -> module.namespace() + "?module=" + module.name() + "&revision=" + module.revision()
                        + parameter("features", module.features()) + parameter("deviations", module.deviations()));
        return Stream.of(Stream.of(Hello.BASE_1_0, Hello.BASE_1_1), protocol, models)
                .flatMap(Function.identity())
                .toList();
    }

    private static String parameter(String name, List<String> values) {
        return values.isEmpty() ? "" : "&" + name + "=" + String.join(",", values);
    }

    void addLibrary(Container.Builder library) {
        library.set("content-id", contentId)
                .entry("schema", schema -> schema.set("name", SET).setAll("module-set", List.of(SET)));
        for (String datastore : List.of("running", "candidate", "intended", "operational")) {
            library.entry(
                    "datastore",
                    entry -> entry.set("name", "ietf-datastores:" + datastore).set("schema", SET));
        }
        library.entry("module-set", set -> {
            set.set("name", SET);
            for (YangModule module : modules) {
                if (module.implemented()) {
                    set.entry(
                            "module",
                            entry -> identify(entry, module)
                                    .setAll("feature", module.features())
                                    .setAll("deviation", module.deviations()));
                } else {
                    set.entry("import-only-module", entry -> identify(entry, module));
                }
            }
        });
    }

    void addModulesState(Container.Builder state) {
        state.set("module-set-id", contentId);
        for (YangModule module : modules) {
            state.entry("module", entry -> {
                identify(entry, module)
                        .setAll("feature", module.features())
                        .set("conformance-type", module.implemented() ? "implement" : "import");
                for (String name : module.deviations()) {
                    entry.entry(
                            "deviation",
                            deviation -> deviation
                                    .set("name", name)
                                    .set(
                                            "revision",
                                            Schema.get()
                                                    .moduleNamed(name)
                                                    .orElseThrow()
                                                    .revision()));
                }
            });
        }
    }

    private static Container.Builder identify(Container.Builder entry, YangModule module) {
        return entry.set("name", module.name())
                .set("revision", module.revision())
                .set("namespace", module.namespace());
    }
}
