package io.vccvd.agent.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.vccvd.agent.netconf.HostKeys;
import io.vccvd.agent.snmp.usm.EngineFile;
import io.vccvd.agent.store.StateException;
import io.vccvd.agent.store.StoredState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;

/**
 * What a backup holds.
 *
 * @param pseudowires how many are configured; empty if no configuration was ever stored
 */
public record Summary(Manifest manifest, EngineFile engine, OptionalInt pseudowires) {
    /**
     * Checks that an agent of this release could start from a copy of a state directory.
     *
     * @param original what to call the copy in an error
     */
    static Summary of(Manifest manifest, Path copy, String original) throws IOException {
        for (String name : List.of(Layout.FORMAT, EngineFile.NAME)) {
            if (!Files.exists(copy.resolve(name))) {
                throw new StateException(original + "/" + name + " is missing");
            }
        }
        try {
            OptionalInt pseudowires = StoredState.configuration(copy)
                    .map(root ->
                            OptionalInt.of(root.list("pseudowires/pseudowire").size()))
                    .orElse(OptionalInt.empty());
            EngineFile engine = EngineFile.parse(Files.readString(copy.resolve(EngineFile.NAME), ISO_8859_1))
                    .orElseThrow(() -> new StateException(copy.resolve(EngineFile.NAME)
                            + " is damaged: it does not hold an engine ID and a boot count"));
            for (String name : HostKeys.FILES) {
                if (Files.exists(copy.resolve(name))) {
                    var _ = HostKeys.read(copy.resolve(name));
                }
            }
            return new Summary(manifest, engine, pseudowires);
        } catch (StateException e) {
            // The cure that follows the cause is for a directory that an agent starts from.
            String cause = String.valueOf(e.getMessage()).split("\\. (It has been left|To recover)", 2)[0];
            throw new StateException(cause.replace(copy.toString(), original));
        }
    }
}
