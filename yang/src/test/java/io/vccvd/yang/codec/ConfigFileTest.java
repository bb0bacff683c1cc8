package io.vccvd.yang.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.vccvd.yang.Samples;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ConfigFileTest {
    private static final String XML =
            "<pseudowires xmlns='urn:vccvd:pseudowire'><pseudowire><name>Zürich</name><pw-id>7</pw-id></pseudowire></pseudowires>";
    private static final String JSON =
            "{\"vccvd-pseudowire:pseudowires\": {\"pseudowire\": [{\"name\": \"Zürich\",\r\n \"pw-id\": 7}]}}";

    private static Container read(byte[] bytes) throws DataException {
        return ConfigFile.parse(bytes, Samples.SCHEMA).edit().applyTo(Samples.EMPTY);
    }

    static Stream<byte[]> sameConfiguration() {
        return Stream.of(
                XML.getBytes(UTF_8),
                ("\uFEFF<?xml version='1.0'?>\r\n<config>" + XML + "</config>").getBytes(UTF_8),
                ("\uFEFF<?xml version='1.0' encoding='UTF-16'?>" + XML).getBytes(StandardCharsets.UTF_16LE),
                XML.getBytes(StandardCharsets.UTF_16),
                ("<?xml version='1.0' encoding='ISO-8859-1'?>" + XML).getBytes(StandardCharsets.ISO_8859_1),
                ("<rpc-reply xmlns='" + Element.NETCONF + "' message-id='1'><data>" + XML + "</data></rpc-reply>")
                        .getBytes(UTF_8),
                JSON.getBytes(UTF_8),
                ("\uFEFF" + JSON).getBytes(UTF_8),
                ("\uFEFF" + JSON).getBytes(StandardCharsets.UTF_16LE),
                JSON.replace("7", "\"7\"").getBytes(UTF_8));
    }

    @ParameterizedTest
    @MethodSource("sameConfiguration")
    void readsFilesAsPeopleSaveThem(byte[] file) throws DataException {
        assertThat(Samples.xml(read(file))).isEqualTo(XML.replace(" xmlns='urn:vccvd:pseudowire'", ""));
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of(XML.getBytes(StandardCharsets.ISO_8859_1), 1, "the text is not UTF-8"),
                Arguments.of(JSON.getBytes(StandardCharsets.ISO_8859_1), 1, "UTF-8"),
                Arguments.of(JSON.replace("7", "7, \"pw-id\": 8").getBytes(UTF_8), 2, "Duplicate field 'pw-id'"),
                Arguments.of(JSON.replace("7", "7.5").getBytes(UTF_8), 2, "expected a whole number"),
                Arguments.of(JSON.replace("7", "[7]").getBytes(UTF_8), 2, "expected a single value"),
                Arguments.of(JSON.replace("7", "null").getBytes(UTF_8), 2, "leave it out"),
                Arguments.of(JSON.replace("7", "7, \"pw-ids\": []").getBytes(UTF_8), 2, "unknown node"),
                Arguments.of(
                        JSON.replace("7", "7, \"vccv\": {\"bfd\": {\"desired-min-tx-interval\": 100}}")
                                .getBytes(UTF_8),
                        2,
                        "for 100 ms write 100000"),
                Arguments.of(JSON.replace("Zürich", "\\u001b[2J").getBytes(UTF_8), 1, "\"\\u001b[2J\" is not valid"),
                Arguments.of(
                        JSON.replace("vccvd-pseudowire:", "").getBytes(UTF_8),
                        1,
                        "must be written \"vccvd-pseudowire:pseudowires\""),
                Arguments.of(("<a>".repeat(100) + "</a>".repeat(100)).getBytes(UTF_8), 1, "nested more than 64"),
                Arguments.of(
                        "<!DOCTYPE a [<!ENTITY e SYSTEM 'file:///etc/passwd'>]><a>&e;</a>".getBytes(UTF_8),
                        0,
                        "DOCTYPE"),
                Arguments.of(new byte[0], 0, "empty"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void namesTheLineAndTheCause(byte[] file, int line, String cause) {
        DataError error = catchThrowableOfType(DataException.class, () -> read(file))
                .errors()
                .getFirst();
        assertThat(error.message()).contains(cause);
        assertThat(error.line()).isEqualTo(line);
    }

    @Property(seed = "1", tries = 300)
    void anyTextSurvivesBothFormats(@ForAll long seed) throws DataException, IOException {
        int[] alphabet = " \t\r\n<>&\"']\\aé東😀".codePoints().toArray();
        String text = new Random(seed)
                .ints(12, 0, alphabet.length)
                .mapToObj(i -> Character.toString(alphabet[i]))
                .collect(joining());
        Container tree = Samples.EMPTY.toBuilder()
                .entry("pseudowires/pseudowire", entry -> entry.set("name", "p").set("description", text))
                .build();
        StringWriter json = new StringWriter();
        JsonWriter.write(tree, json, true);
        StringBuilder xml = new StringBuilder();
        new XmlWriter(xml, true).children(tree);
        assertThat(read(json.toString().getBytes(UTF_8))).isEqualTo(tree);
        assertThat(read(xml.toString().getBytes(UTF_8))).isEqualTo(tree);
    }
}
