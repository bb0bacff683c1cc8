package io.vccvd.agent.snmp.usm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.agent.store.Configuration;
import io.vccvd.yang.data.Container;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snmp4j.security.AuthSHA;

class UsmKeyTest {
    /** RFC 3414 appendix A.3.2. */
    @Test
    void localisesThePublishedExample() {
        UsmKey key = UsmKey.derive("maplesyrup", "sha-1", "000000000000000000000002");
        assertThat(key.master()).contains("9fb5cc0381497b3793528939ff788d5d79145211");
        assertThat(key.localised()).isEqualTo("6695febc9288e36282235fc7151f128497b38f3f");
        assertThat(UsmKey.parse(key.toStored())).contains(key);
    }

    /** RFC 3414 appendix A.5.2. Its privacy key has the length of AES-128's. */
    @Test
    void changesThePublishedExample() {
        UsmKey old = UsmKey.derive("maplesyrup", "sha-1", "000000000000000000000002");
        UsmKey auth =
                old.changedBy(change("9c1017f4fd483d2de8d5fadbf84392cb06457051"), new AuthSHA(), Optional.empty());
        assertThat(auth.toStored())
                .isEqualTo("$key$sha-1$000000000000000000000002$78e2dcce79d59403b58c1bbaa5bff46391f1cd25");
        UsmKey priv = old.changedBy(change("7ef8d8a4c9cdb26b47591cd852ff88b5"), new AuthSHA(), Optional.of("aes-128"));
        assertThat(priv.toStored())
                .isEqualTo("$key$sha-1+aes-128$000000000000000000000002$78e2dcce79d59403b58c1bbaa5bff463");
        assertThat(UsmKey.parse(priv.toStored())).contains(priv);
        assertThat(UsmKey.parse(priv.toStored().replace("+aes-128", ""))).isEmpty();
        assertThat(UsmKey.parse(priv.toStored().replace("128", "256"))).isEmpty();
        assertThat(UsmKey.parse(priv.toStored() + "$00")).isEmpty();
    }

    private static byte[] change(String delta) {
        return HexFormat.of().parseHex("0".repeat(delta.length()) + delta);
    }

    @Test
    void aChangedPrivacyKeyNeedsTheNewerFormatAndServesOneCipherOfOneEngine(@TempDir Path state) throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            String key = "$key$sha-256+aes-128$" + agent.server.identity().hex() + "$" + "ab".repeat(16);
            assertThat(state.resolve("format")).hasContent("vccvd state format 1");
            agent.edit(user("<priv-password>" + key + "</priv-password>"));
            assertThat(state.resolve("format")).hasContent("vccvd state format 2");

            assertThatThrownBy(() -> agent.edit(user("<priv-protocol>aes-256</priv-protocol>")))
                    .hasMessageContaining("priv-password: the key was made for aes-128; give the pass phrase again");
            assertThatThrownBy(() -> agent.edit(user("<auth-password>" + key + "</auth-password>")))
                    .hasMessageContaining("auth-password: the key was made for aes-128");
            assertThatThrownBy(() -> agent.edit(TestAgent.snmp("<target><name>t</name><user>nms</user></target>")))
                    .hasMessageContaining("an inform needs a key for its receiver");

            Container root = agent.objects.datastore().running().root();
            EngineIdentity another = new EngineIdentity("0102030405", 1);
            Container restored =
                    new KeyLocaliser(another).normalise(Configuration.empty().root(), root);
            assertThat(restored).isEqualTo(root);
            assertThat(another.hasKeysOf(
                            restored.list("system/snmp/user").get("nms").orElseThrow()))
                    .isFalse();
        }
    }

    private static String user(String content) {
        return TestAgent.snmp("<user><name>nms</name>" + content + "</user>");
    }
}
