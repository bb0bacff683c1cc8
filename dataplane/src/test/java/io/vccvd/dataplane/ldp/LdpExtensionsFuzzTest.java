package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.LdpBench.LINK_LOCAL;
import static io.vccvd.dataplane.ldp.LdpBench.PEER;
import static io.vccvd.dataplane.ldp.LdpBench.PEER6;
import static io.vccvd.dataplane.ldp.LdpBench.PREFERS_IPV6;
import static io.vccvd.dataplane.ldp.LdpBench.addressList;
import static io.vccvd.dataplane.ldp.LdpBench.helping;
import static io.vccvd.dataplane.ldp.LdpBench.hostFec;
import static io.vccvd.dataplane.ldp.LdpBench.ipv6;
import static io.vccvd.dataplane.ldp.LdpBench.label;
import static io.vccvd.dataplane.ldp.LdpBench.pwFec;
import static io.vccvd.dataplane.ldp.LdpBench.restarts;
import static io.vccvd.dataplane.ldp.LdpBench.transport;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.pw.Pseudowire;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.Stream;

/** Hellos of both families, capabilities, restart times, IPv6 bindings, typed wildcards and MAC withdrawals. */
class LdpExtensionsFuzzTest extends FuzzTarget {
    /** Without one of these, a step is a message's type and TLVs. With one, it is the optional TLVs of that. */
    private static final int HELLO = 1;

    private static final int RESTART = 2;
    /** These say how a hello comes. */
    private static final int ON_LINK = 4;

    private static final int OVER_IPV4 = 8;

    @Override
    protected Stream<Script> seeds() {
        return Stream.of(
                Script.of(
                        0,
                        Step.hex(HELLO | ON_LINK, transport(PEER6) + PREFERS_IPV6),
                        Step.hex(HELLO | OVER_IPV4, transport(PEER) + transport(PEER6) + PREFERS_IPV6)),
                Script.of(
                        0,
                        Step.hex(RESTART, restarts(30, 30) + "85060001 80 850b0001 80"),
                        Step.hex(0, "0202 850b0001 00"),
                        Step.hex(0, "0400" + pwFec(1) + label(17))),
                Script.of(
                        0,
                        Step.hex(0, "0300" + addressList(LINK_LOCAL)),
                        Step.hex(0, "0400" + hostFec(PEER6) + label(3)),
                        Step.hex(0, "0402 01000005 050202 0002" + label(3)),
                        Step.hex(0, "0401 01000005 050202 0001")),
                Script.of(
                        0,
                        Step.hex(0, "0301 01010002 0001" + pwFec(1) + "84040006 020000000001"),
                        Step.hex(0, "0401 01000005 058002 7fff"),
                        Step.hex(0, "0403 01000005 058102 0005 096c0004 00000000")));
    }

    @Override
    protected boolean play(Script script) {
        LdpBench bench = new LdpBench(helping(ipv6(LdpSettings.Mode.PREFER_IPV6), 20, 20));
        bench.link("a");
        Pseudowire blue = bench.pseudowire(1, PEER6);
        bench.pseudowire(2, PEER);
        bench.tunnelVia("a", LINK_LOCAL, PEER6);
        open(bench, restarts(30, 0)).map(1, 16);
        for (Step step : script.steps()) {
            String hex = HexFormat.of().formatHex(step.bytes());
            if (step.has(HELLO)) {
                bench.hello(
                        PEER,
                        step.has(OVER_IPV4) ? PEER : step.has(ON_LINK) ? LINK_LOCAL : PEER6,
                        Optional.of("a").filter(_ -> step.has(ON_LINK)),
                        hex,
                        255);
            } else if (step.has(RESTART)) {
                bench.session().breakOff();
                open(bench, hex);
            } else if (hex.length() >= 4) {
                bench.session().say(HexFormat.fromHexDigits(hex, 0, 4), hex.substring(4));
            }
            bench.time.advanceMillis(step.pauseMillis());
        }
        boolean survived = !bench.session().closed && bench.discards.isEmpty();
        // Reading what we sent checks its lengths.
        bench.connections.forEach(LdpBench.Connection::take);

        bench.time.advanceMillis(45_000 + 20_000 + 10);
        assertThat(blue.status().isUp())
                .as("a silent neighbour keeps its label")
                .isFalse();
        assertThat(bench.peers.all()).as("a silent neighbour is remembered").isEmpty();
        open(bench, "").map(1, 16);
        assertThat(blue.status().isUp())
                .as("a sound neighbour brings it up afterwards")
                .isTrue();
        return survived;
    }

    private static LdpBench.Connection open(LdpBench bench, String tlvs) {
        bench.time.advanceMillis(500);
        bench.targetedHello(PEER6, PREFERS_IPV6);
        return bench.session().open(tlvs);
    }
}
