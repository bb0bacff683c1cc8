package io.vccvd.agent.view;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.DataException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the tables and the advice make of an agent's state. */
class StatusTextTest {
    private static Element parse(String xml) throws DataException {
        return XmlParser.parse(xml.getBytes(StandardCharsets.UTF_8));
    }

    private static String table(View view, String data) throws DataException {
        StringWriter text = new StringWriter();
        view.print(parse("<data>" + data + "</data>"), false, new Terminal(new PrintWriter(text), false));
        return text.toString().replaceAll(" +", " ");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            <down-reason>receive-defect</down-reason>                                                  | nothing arrives
            <down-reason>receive-defect</down-reason><refusal>cookie-mismatch</refusal>                | the cookies
            <down-reason>ping-loss</down-reason><refusal>of-a-newer-agent</refusal>                    | vccvd capture
            <down-reason>tunnel-down</down-reason><refusal>bad-ttl</refusal>                           | show tunnels
            <down-reason>bfd-not-established</down-reason><bfd><local-state>init</local-state></bfd>   | does not hear this end
            <down-reason>bfd-not-established</down-reason><cross-connection>x</cross-connection>       | the cross-connection
            <caveats>unverified</caveats>                                                              | vccvd ping
            <caveats>unverified refusing-packets</caveats><refusal>control-word-mismatch</refusal>     | control-word at both
            <caveats>remote-circuit-down</caveats>                                                     | port at the peer
            <role>z-end</role>                                                                         | vccvd ping
            """)
    void theAdviceFollowsTheEvidence(String state, String advice) throws DataException {
        assertThat(Advice.rows(new Entry(parse("<entry><state>" + state + "</state></entry>"))))
                .filteredOn(row -> row.getFirst().equals("Check"))
                .singleElement()
                .satisfies(row -> assertThat(row.getLast()).contains(advice));
    }

    @ParameterizedTest
    @CsvSource({
        "up, 192.0.2.9, '', success up (unverified)",
        "up, 192.0.2.5, '', partial up (unverified)",
        "down, 192.0.2.9, <down-reason>tunnel-down</down-reason>, outdated down (tunnel-down)"
    })
    void aTraceIsShownAsASuccessOnlyWhileItSpeaksForTheWholeLsp(
            String status, String target, String reason, String cells) throws DataException {
        assertThat(table(new LspView(), """
                <mpls-tp><lsp><name>east</name><z-end><node-id>192.0.2.9</node-id></z-end><state><role>a-end</role>
                <oper-status>%s</oper-status>%s<last-change>2027-01-05T10:00:00.5Z</last-change>
                <last-trace><outcome>success</outcome><target>%s</target><time>2027-01-05T10:00:00Z</time></last-trace>
                </state></lsp></mpls-tp>""".formatted(status, reason, target))).endsWith(cells + "\n");
    }
}
