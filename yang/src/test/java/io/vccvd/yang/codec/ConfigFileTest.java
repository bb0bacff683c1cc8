package io.vccvd.yang.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.vccvd.yang.Samples;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ConfigFileTest {
    private static final String XML =
            "<pseudowires xmlns='urn:vccvd:pseudowire'><pseudowire><name>Zürich</name><pw-id>7</pw-id></pseudowire></pseudowires>";
    private static final String JSON =
            "{\"vccvd-pseudowire:pseudowires\": {\"pseudowire\": [{\"name\": \"Zürich\",\r\n \"pw-id\": 7}]}}";

    private static Container read(byte[] bytes) throws DataException {
        return ConfigFile.parse(bytes, Samples.SCHEMA).edit().applyTo(Samples.EMPTY);
    }

    private static String declaring(String encoding) {
        return "<?xml version='1.0'\n encoding='" + encoding + "'?>";
    }

    private static DataError faultIn(byte[] file) {
        return catchThrowableOfType(DataException.class, () -> read(file))
                .errors()
                .getFirst();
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
                ("<data>\r\n" + XML + "\r\n</data>").getBytes(UTF_8),
                ("<rpc-reply><data>" + XML + "</data></rpc-reply>\n]]>]]>\n").getBytes(UTF_8),
                (declaring("windows-1252") + XML).getBytes(Charset.forName("windows-1252")),
                JSON.getBytes(StandardCharsets.UTF_16BE),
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
                Arguments.of(JSON.getBytes(StandardCharsets.ISO_8859_1), 1, "save it as UTF-8"),
                Arguments.of(
                        JSON.replace("7", "7, \"pw-id\": 8").getBytes(UTF_8), 2, "\"pw-id\" is given twice; keep one"),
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
                Arguments.of((declaring("ISO-8859-1") + XML).getBytes(UTF_8), 2, "but was saved as UTF-8"),
                Arguments.of(
                        (declaring("ISO-8859-1") + XML.replace("ü", "€")).getBytes(Charset.forName("windows-1252")),
                        2,
                        "such as windows-1252"),
                Arguments.of(JSON.replace("\"name", "\"nmae").getBytes(UTF_8), 1, "write \"name\" for \"nmae\""),
                Arguments.of(JSON.substring(0, JSON.length() - 2).getBytes(UTF_8), 2, "the file ends early"),
                Arguments.of(XML.replace("</pseudowires>", "").getBytes(UTF_8), 1, "the file ends early"),
                Arguments.of((XML + "\n</config>").getBytes(UTF_8), 2, "no opening tag"),
                Arguments.of("<rpc-reply>\n<rpc-error/></rpc-reply>".getBytes(UTF_8), 2, "holds no <data>"),
                Arguments.of("<!-- to do -->".getBytes(UTF_8), 0, "holds no element"),
                Arguments.of(
                        "<system xmlns='urn:vccvd:system'><snmp><community><name>c</name>\n<secret>\n  sesame\n</secret></community></snmp></system>"
                                .getBytes(UTF_8),
                        2,
                        "write it on one line"),
                Arguments.of(new byte[0], 0, "empty"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void namesTheLineAndTheCause(byte[] file, int line, String cause) {
        DataError error = faultIn(file);
        assertThat(error.message()).contains(cause);
        assertThat(error.line()).isEqualTo(line);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            NaN                                | write a whole number
            -Infinity                          | write a whole number
            +7                                 | plain digits
            007                                | plain digits
            7 ms                               | a number has no unit
            'sesame'                           | straight double quotes
            sesame                             | put text in double quotes
            "\\sesame"                         | write \\\\ for a backslash
            7, mtu: 9                          | a name in double quotes
            7, "mtu" 9                         | a colon
            7]                                 | do not pair up
            7, "vccvd-pseudowire:pw-id": 8     | given twice; keep one
            7, "MTU": 9000                     | did you mean "mtu"?
            7, "local-multiplier": 3           | it belongs in vccv/bfd
            7, "vccv": {"bfd": {"required-min-rx-interval": "100ms"}} | with no unit; BFD intervals are in microseconds
            """)
    void aSlipInJsonGetsItsLineAndItsCure(String pwId, String cure) {
        DataError error = faultIn(JSON.replace("7", pwId).getBytes(UTF_8));
        assertThat(error.message()).contains(cure).doesNotContain("sesame", "Feature", "(code");
        assertThat(error.line()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <pw-id>8</pw-id>                        | given twice; keep one
            <enabeld>true</enabeld>                 | did you mean "enabled"?
            <state/>                                | leave it out
            <description>a&sesame</description>     | write &amp;
            <description>a & sesame</description>   | write &amp;
            <description>a<sesame</description>     | write &lt;
            <vccv><bfd><desired-min-tx-interval>100</desired-min-tx-interval></bfd></vccv> | for 100 ms write 100000
            """)
    void aSlipInXmlGetsItsLineAndItsCure(String more, String cure) {
        DataError error =
                faultIn((declaring("UTF-8") + XML.replace("</pw-id>", "</pw-id>\r\n" + more)).getBytes(UTF_8));
        assertThat(error.message()).contains(cure).doesNotContain("sesame");
        assertThat(error.line()).isEqualTo(3);
    }

    @Test
    void elementsAreCountedUpToTheLimit() throws DataException {
        byte[] three = "<a><b/><b/></a>".getBytes(UTF_8);
        assertThat(XmlParser.parse(new ByteArrayInputStream(three), 3).children())
                .hasSize(2);
        assertThatThrownBy(() -> XmlParser.parse(new ByteArrayInputStream(three), 2))
                .hasMessageContaining("more elements than the limit");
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
