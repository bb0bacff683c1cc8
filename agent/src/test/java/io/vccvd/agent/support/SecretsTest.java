package io.vccvd.agent.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SecretsTest {
    private static Container communities(String... secrets) {
        Container.Builder root = Container.builder(Schema.get().root());
        for (String secret : secrets) {
            root.entry(
                    "system/snmp/community",
                    entry -> entry.set("name", "c" + secret.length()).set("secret", secret));
        }
        return root.build();
    }

    @Test
    void aSecretOfAnyLengthIsHiddenWhereTheSchemaHasIt() {
        Container community = Secrets.hide(communities("x"))
                .list("system/snmp/community")
                .get("c1")
                .orElseThrow();
        assertThat(community.text("secret")).isEqualTo("(secret)");
    }

    @Test
    void aSecretThatIsRepeatedElsewhereIsFoundWholeEscapedAndOverlapping() {
        Secrets secrets = new Secrets();
        secrets.learn(communities("public", "public-2", "lic-2-and-more", "a<b&\"c\"", "read"));
        assertThat(secrets.scrub(
                        "public, public-2 or public-2-and-more; a&lt;b&amp;\"c\" \"a<b&\\\"c\\\"\" thread public"))
                .isEqualTo("(secret), (secret) or (secret); (secret) \"(secret)\" thread (secret)");
    }

    /** Gaps in words that every reader knows would give the secret away. */
    @Test
    void aSecretThatIsAlsoAnElementsNameLeavesTheMarkupAlone() {
        Secrets secrets = new Secrets();
        secrets.learn(communities("secret", "password"));
        assertThat(secrets.scrubXml("<password>(secret)</password><contact a=\"secret\">my password</contact>"))
                .isEqualTo("<password>(secret)</password><contact a=\"secret\">my (secret)</contact>");
    }

    /** A leaf that is added later, and not marked, would go into every ticket. */
    @Test
    void everyLeafThatIsNamedLikeASecretIsMarkedAsOne() {
        assertThat(leaves(Schema.get().root())
                        .filter(leaf -> leaf.name().matches("(.*-)?(secret|password|cookie|phrase)|key")))
                .hasSizeGreaterThan(8)
                .allSatisfy(
                        leaf -> assertThat(leaf.isSecret()).as(leaf.toString()).isTrue());
    }

    private static Stream<SchemaNode> leaves(SchemaNode node) {
        return node.kind() == SchemaNode.Kind.LEAF
                ? Stream.of(node)
                : node.children().stream().flatMap(SecretsTest::leaves);
    }
}
