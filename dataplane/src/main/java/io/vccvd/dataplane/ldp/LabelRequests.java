package io.vccvd.dataplane.ldp;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The mappings that were given back to negotiate the control word again (RFC 8077 §7.3), until new ones come. FRR
 * answers the Label Request with a label and the request's ID, but without the PW ID, the C-bit or the parameters. Its
 * earlier mapping supplies those.
 */
final class LabelRequests {
    private final Map<PwName, PwBindings.Mapping> givenBack = new HashMap<>();
    private final Map<PwName, Integer> idByName = new HashMap<>();
    private final Map<Integer, PwName> nameById = new HashMap<>();

    void gaveBack(PwName name, PwBindings.Mapping mapping) {
        givenBack.put(name, mapping);
    }

    void sent(PwName name, int messageId) {
        if (givenBack.containsKey(name)) {
            nameById.remove(idByName.put(name, messageId));
            nameById.put(messageId, name);
        }
    }

    /** The mapping that a request was sent to replace. */
    Optional<PwBindings.Mapping> replacedBy(int messageId) {
        return Optional.ofNullable(nameById.get(messageId)).map(givenBack::get);
    }

    void answered(PwName name) {
        givenBack.remove(name);
        nameById.remove(idByName.remove(name));
    }

    void clear() {
        givenBack.clear();
        idByName.clear();
        nameById.clear();
    }
}
