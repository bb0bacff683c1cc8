package io.vccvd.yang.edit;

import static io.vccvd.yang.Samples.EMPTY;
import static io.vccvd.yang.Samples.edit;
import static io.vccvd.yang.Samples.xml;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.vccvd.yang.Samples;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.EditWriter;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EditTest {
    private static final String START =
            "<system><contact>a</contact><location>b</location><user><name>u</name><role>admin</role></user></system>";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            MERGE   | <contact>c</contact>                                 | <contact>c</contact><location>b</location><user><name>u</name><role>admin</role></user>
            MERGE   | <contact nc:operation='delete'/>                     | <location>b</location><user><name>u</name><role>admin</role></user>
            MERGE   | <hostname nc:operation='remove'/>                    | <contact>a</contact><location>b</location><user><name>u</name><role>admin</role></user>
            MERGE   | <user nc:operation='replace'><name>u</name></user>   | <contact>a</contact><location>b</location><user><name>u</name></user>
            REPLACE | <contact>c</contact>                                 | <contact>c</contact>
            NONE    | <contact>c</contact><user nc:operation='delete'><name>u</name></user> | <contact>a</contact><location>b</location>
            """)
    void appliesEachOperation(Operation operation, String change, String result) throws DataException {
        assertThat(xml(edit(edit(EMPTY, START), operation, "<system>" + change + "</system>")))
                .isEqualTo("<system>" + result + "</system>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            MERGE | <contact nc:operation='create'>c</contact>            | DATA_EXISTS
            MERGE | <hostname nc:operation='delete'/>                     | DATA_MISSING
            NONE  | <user><name>v</name><role nc:operation='merge'>admin</role></user> | DATA_MISSING
            MERGE | <contact operation='delete'/>                         | UNKNOWN_ATTRIBUTE
            MERGE | <contact nc:operation='erase'/>                       | BAD_ATTRIBUTE
            MERGE | <user><name nc:operation='delete'>u</name></user>     | BAD_ATTRIBUTE
            MERGE | <user><role>admin</role></user>                       | MISSING_ELEMENT
            MERGE | <contact>a</contact><contact>b</contact>              | BAD_ELEMENT
            MERGE | <snmp><target><name>t</name><user>u</user><community>c</community></target></snmp> | BAD_ELEMENT
            MERGE | <contact xmlns='urn:other'>a</contact>                | UNKNOWN_NAMESPACE
            MERGE | <contacts>a</contacts>                                | UNKNOWN_ELEMENT
            MERGE | <contact>Zürich</contact>                             | INVALID_VALUE
            """)
    void refuses(Operation operation, String change, ErrorTag tag) throws DataException {
        Container start = edit(EMPTY, START);
        assertThat(catchThrowableOfType(
                                DataException.class, () -> edit(start, operation, "<system>" + change + "</system>"))
                        .errors())
                .extracting(DataError::tag)
                .containsExactly(tag);
    }

    @Test
    void anotherCaseReplacesTheOne() throws DataException {
        String target = "<system><snmp><target><name>t</name>%s</target></snmp></system>";
        assertThat(xml(edit(
                        edit(EMPTY, target.formatted("<community>c</community>")), target.formatted("<user>u</user>"))))
                .isEqualTo(target.formatted("<user>u</user>"));
    }

    @Test
    void entriesGoWhereInsertSays() throws DataException {
        Container rules = edit(
                EMPTY,
                "<nacm xmlns:n='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><rule-list><name>z</name></rule-list><rule-list><name>a</name></rule-list>"
                        + "<rule-list y:insert='after' y:key=\"[n:name='z']\"><name>m</name></rule-list><rule-list y:insert='first'><name>q</name></rule-list></nacm>");
        assertThat(rules.list("nacm/rule-list").stream().map(rule -> rule.text("name")))
                .containsExactly("q", "z", "m", "a");
    }

    @Test
    void aBadSecretIsNotRepeated() {
        assertThatThrownBy(
                        () -> edit(EMPTY, "<system><user><name>u</name><password>hunter2!</password></user></system>"))
                .hasMessageContaining("write $0$")
                .hasMessageNotContaining("hunter2");
    }

    @Property(seed = "1", tries = 200)
    void theDifferencesWrittenAsAnEditLeadToTheSameTree(@ForAll long seed) throws DataException {
        Random random = new Random(seed);
        Container before = EMPTY;
        for (int round = 0; round < 10; round++) {
            Container after = before;
            for (int step = random.nextInt(5); step > 0; step--) {
                after = edit(after, Samples.randomEdit(random));
            }
            List<Difference> differences = Difference.between(before, after);
            Element written = XmlParser.parse(XmlWriter.toString(xml -> EditWriter.write(differences, xml))
                    .getBytes(UTF_8));
            assertThat(xml(EditReader.read(written, Samples.SCHEMA.root(), Operation.MERGE, EditReader.Content.EDIT)
                            .applyTo(before)))
                    .isEqualTo(xml(after));
            assertThat(differences.isEmpty()).isEqualTo(xml(before).equals(xml(after)));
            before = after;
        }
    }
}
