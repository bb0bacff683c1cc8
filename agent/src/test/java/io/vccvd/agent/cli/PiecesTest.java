package io.vccvd.agent.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Footprint;
import io.vccvd.yang.codec.ConfigFile;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PiecesTest {
    /** The containers and keys on the way down to a value, and that value. */
    private static final long PATH_BYTES = 8 * 650;

    private static String descending(int count, String format) {
        return IntStream.range(0, count)
                .mapToObj(i -> format.formatted(count - i))
                .collect(joining());
    }

    private static Container merge(Container tree, String xml) throws DataException {
        return ConfigFile.parse(xml.getBytes(UTF_8), Schema.get()).edit().applyTo(tree);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 3000, 20_000, 100_000, 10_000_000})
    void mergedInOrderTheyGiveTheWholeAgain(long bytes) throws DataException {
        Container empty = Configuration.empty().root();
        Container whole = merge(
                empty,
                "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><groups><group><name>g</name>"
                        + descending(70, "<user-name>u%d</user-name>") + "</group></groups>"
                        + descending(
                                3,
                                "<rule-list><name>l%d</name>"
                                        + descending(60, "<rule><name>r%d</name><action>deny</action></rule>")
                                        + "</rule-list>")
                        + "</nacm><pseudowires xmlns='urn:vccvd:pseudowire'>"
                        + descending(50, "<pseudowire><name>p%d</name><pw-id>1</pw-id><ldp/></pseudowire>")
                        + "</pseudowires><system xmlns='urn:vccvd:system'><contact>c</contact></system>");
        Container merged = empty;
        for (Container piece : Pieces.of(whole, bytes)) {
            assertThat(Footprint.toRead(piece)).isLessThan(bytes + PATH_BYTES);
            merged = merge(merged, XmlWriter.toString(xml -> xml.children(piece)));
        }
        assertThat(merged).isEqualTo(whole);
    }
}
