package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.DataException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FramingTest {
    private static FramedInput input(byte[] bytes, int pieceSize, boolean chunked) {
        FramedInput input = new FramedInput(
                new ByteArrayInputStream(bytes) {
                    @Override
                    public synchronized int read(byte[] buffer, int offset, int length) {
                        return super.read(buffer, offset, Math.min(length, pieceSize));
                    }
                },
                200_000);
        if (chunked) {
            input.useChunks();
        }
        return input;
    }

    @Property(seed = "1", tries = 100)
    void messagesSurviveHoweverTheyAreSplit(
            @ForAll boolean chunked,
            @ForAll @IntRange(min = 1, max = 50) int pieceSize,
            @ForAll @IntRange(max = 4000) int size)
            throws IOException, DataException {
        String text = "]]>]]>東😀\n##\n";
        ByteArrayOutputStream wire = new ByteArrayOutputStream();
        FramedOutput output = new FramedOutput(wire);
        if (chunked) {
            output.useChunks();
        }
        for (int i = 0; i < 2; i++) {
            output.write(xml -> {
                xml.start("a");
                IntStream.range(0, size).forEach(_ -> xml.leaf("b", text));
                xml.end();
            });
        }
        FramedInput input = input(wire.toByteArray(), pieceSize, chunked);
        for (int i = 0; i < 2; i++) {
            assertThat(XmlParser.parse(input.read().orElseThrow()).children())
                    .hasSize(size)
                    .allMatch(child -> child.text().equals(text));
        }
        assertThat(input.read()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\n#0\n\n##\n",
                "\n#04\n<a/>\n##\n",
                "\n#x\n",
                "\n##\n",
                "\n#3\n<a/>\n##\n",
                "\n#99999999999999999999\n",
                "\n#200001\n",
                "<a/>]]>]]>"
            })
    void refusesBrokenChunks(String bytes) {
        assertThatThrownBy(() -> input(bytes.getBytes(UTF_8), 100, true).read())
                .isInstanceOf(FramedInput.FramingException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aMessageWithoutRoomIsRefusedByNameAndTheNextIsFound(boolean chunked) throws IOException {
        // Its start is a document by itself, which must not be taken for the whole.
        String big = "<rpc message-id='7'/>" + " ".repeat(190_000);
        String stream =
                chunked ? "\n#" + big.length() + "\n" + big + "\n##\n\n#4\n<a/>\n##\n" : big + "]]>]]><a/>]]>]]>";
        FramedInput input = input(stream.getBytes(UTF_8), 5000, chunked);
        HeapShare share = HeapShare.of(0);
        byte[] start = input.read(share).orElseThrow();
        assertThat(start.length).isLessThan(big.length());
        assertThatThrownBy(() -> XmlParser.parse(start, share)).hasMessageContaining("too little memory");
        assertThat(XmlParser.rootAttributes(start))
                .map(Element.Attribute::value)
                .containsExactly("7");
        assertThat(input.read(HeapShare.of(0)).orElseThrow()).asString(UTF_8).isEqualTo("<a/>");
    }

    @Test
    void refusesAMessageThatNeverEnds() {
        assertThatThrownBy(() ->
                        input("a".repeat(300_000).getBytes(UTF_8), 5000, false).read())
                .hasMessageContaining("at most 200000 bytes");
    }

    @Test
    void aHelloMayComeInChunks() throws IOException {
        FramedInput input = new FramedInput(new ByteArrayInputStream("\n#8\n<hello/>\n##\n".getBytes(UTF_8)), 100);
        assertThat(input.read().orElseThrow()).asString(UTF_8).isEqualTo("<hello/>");
    }
}
