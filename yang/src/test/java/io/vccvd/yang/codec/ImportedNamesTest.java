package io.vccvd.yang.codec;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** A user's module may import these from vccvd-pseudowire, wherever they are defined now. */
class ImportedNamesTest {
    private static final String TYPEDEFS = """
            unicast-address label transport-label interface-name session-id cookie node-id route-distinguisher
            attachment-id faults ping-type ping-size milliseconds pw-type cc-type cc-types cv-types bfd-interval
            bfd-state bfd-diagnostic defect oper-status down-reason""";

    private static final String GROUPINGS = """
            transport-labels control-connection peer-status discards node transit-discards fec129 probe bfd-settings
            bfd-status ping-settings ping-summary subject""";

    @Test
    void theReleasedTypedefsAndGroupingsRemain() {
        var module = YangTools.MODEL.findModules("vccvd-pseudowire").iterator().next();
        assertThat(module.getTypeDefinitions().stream()
                        .map(type -> type.getQName().getLocalName()))
                .contains(TYPEDEFS.split("\\s+"));
        assertThat(module.getGroupings().stream()
                        .map(grouping -> grouping.getQName().getLocalName()))
                .contains(GROUPINGS.split("\\s+"));
    }
}
