package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.service.Service;
import io.vccvd.dataplane.service.ServiceConfig;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The services of one kind that the engine has been told to run. Only the holder of the engine's lock changes it. */
final class ServiceInventory<C extends ServiceConfig, S extends Service<C>> {
    private final String kind;
    private final Function<Change, Map<String, Optional<C>>> edits;
    private final Map<String, S> services = new ConcurrentHashMap<>();
    private final Map<String, C> configs = new HashMap<>();
    private final Map<String, C> byPseudowire = new HashMap<>();

    /**
     * Makes an empty inventory.
     *
     * @param kind what messages call such a service
     * @param edits finds the services of this kind in a change, by name; an empty value removes
     */
    ServiceInventory(String kind, Function<Change, Map<String, Optional<C>>> edits) {
        this.kind = kind;
        this.edits = edits;
    }

    /** Any thread may ask. */
    Optional<S> find(String name) {
        return Optional.ofNullable(services.get(name));
    }

    Stream<String> names() {
        return configs.keySet().stream();
    }

    /** The service that a pseudowire belongs to now. */
    Optional<C> of(String pseudowire) {
        return Optional.ofNullable(byPseudowire.get(pseudowire));
    }

    /** The service that a pseudowire belongs to now, unless a change replaces or removes it. */
    Optional<String> keeperOf(String pseudowire, Change change) {
        return of(pseudowire)
                .map(ServiceConfig::name)
                .filter(name -> !edits.apply(change).containsKey(name))
                .map(this::describe);
    }

    /** The services that a change puts. */
    Stream<C> putBy(Change change) {
        return edits.apply(change).values().stream().flatMap(Optional::stream);
    }

    /** The pseudowires of the services that a change names, before it and after it. */
    Stream<String> pseudowiresAffectedBy(Change change) {
        Stream<C> before = edits.apply(change).keySet().stream().flatMap(name -> Stream.ofNullable(configs.get(name)));
        return Stream.concat(before, putBy(change)).flatMap(config -> config.pseudowires().stream());
    }

    String describe(String name) {
        return kind + " \"" + name + "\"";
    }

    Update update(Change change, Supplier<S> factory) {
        return new Update(edits.apply(change), factory);
    }

    /** What one change does to these services. The three steps add commands for the engine's thread. */
    final class Update {
        private final Map<String, Optional<C>> next;
        private final Supplier<S> factory;
        private final Map<String, S> touched = new LinkedHashMap<>();

        private Update(Map<String, Optional<C>> next, Supplier<S> factory) {
            this.next = next;
            this.factory = factory;
        }

        /** The service that has this name once the change is applied. */
        S service(String name) {
            return touched.computeIfAbsent(name, _ -> find(name).orElseGet(factory));
        }

        void retire(List<EngineLoop.Command> commands) {
            next.forEach((name, config) -> {
                C old = configs.remove(name);
                if (old != null) {
                    old.pseudowires().forEach(byPseudowire::remove);
                    if (config.isEmpty()) {
                        commands.add(service(name)::retire);
                    }
                }
            });
        }

        void configure(Function<String, Pseudowire> pseudowires, List<EngineLoop.Command> commands) {
            for (C config : next.values().stream().flatMap(Optional::stream).toList()) {
                S service = service(config.name());
                List<Pseudowire> parts =
                        config.pseudowires().stream().map(pseudowires).toList();
                configs.put(config.name(), config);
                config.pseudowires().forEach(pseudowire -> byPseudowire.put(pseudowire, config));
                commands.add(() -> {
                    service.configure(config, parts);
                    // Other threads find it only once it has a status.
                    services.put(config.name(), service);
                });
            }
        }

        void finish(List<EngineLoop.Command> commands) {
            next.forEach((name, config) -> {
                if (config.isPresent()) {
                    commands.add(service(name)::finishChange);
                } else if (services.containsKey(name)) {
                    commands.add(requireNonNull(services.remove(name))::delete);
                }
            });
        }
    }
}
