package io.vccvd.agent.snmp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class UsmKeyTest {
    /** RFC 3414 appendix A.3.2. */
    @Test
    void localisesThePublishedExample() {
        UsmKey key = UsmKey.derive("maplesyrup", "sha-1", "000000000000000000000002");
        assertThat(key.master()).contains("9fb5cc0381497b3793528939ff788d5d79145211");
        assertThat(key.localised()).isEqualTo("6695febc9288e36282235fc7151f128497b38f3f");
        assertThat(UsmKey.parse(key.toStored())).contains(key);
    }
}
