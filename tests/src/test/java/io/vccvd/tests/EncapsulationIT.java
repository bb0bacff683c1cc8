package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Every valid combination of CC type, BFD type, control word and IP version, on a wire, as tshark reads it. */
@SideBySide
class EncapsulationIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private record Combination(String cc, String cv, boolean controlWord, boolean v6, boolean legacy) {
        boolean hasAch() {
            return controlWord || cc.equals("gal");
        }

        boolean raw() {
            return cv.startsWith("bfd-ach");
        }
    }

    private static List<Combination> combinations() {
        List<Combination> all = new ArrayList<>();
        for (String cc : List.of("control-word", "router-alert", "ttl-expiry", "gal")) {
            for (String cv : List.of("bfd-udp", "bfd-udp-status", "bfd-ach", "bfd-ach-status")) {
                for (int flags = 0; flags < 8; flags++) {
                    Combination next = new Combination(cc, cv, (flags & 1) != 0, (flags & 2) != 0, (flags & 4) != 0);
                    boolean channelFits = !cc.equals(next.controlWord ? "gal" : "control-word");
                    if (channelFits
                            && (next.hasAch() || !next.raw())
                            && (!next.legacy || (next.hasAch() && !next.raw()))) {
                        all.add(next);
                    }
                }
            }
        }
        return all;
    }

    private static String config(List<Combination> combinations, boolean atA) {
        String labelled = "<mpls-udp><out-label>77</out-label><in-label>77</in-label></mpls-udp>";
        String tunnels = Config.tunnels(
                Config.tunnel("v4", atA ? Core.A : Core.B, atA ? Core.B : Core.A, "<mpls-udp/>"),
                Config.tunnel("v6", atA ? Core.A6 : Core.B6, atA ? Core.B6 : Core.A6, labelled));
        return tunnels
                + Config.pseudowires(IntStream.range(0, combinations.size())
                        .mapToObj(i -> {
                            Combination c = combinations.get(i);
                            return Config.pseudowire(
                                    "pw" + i,
                                    c.v6 ? "v6" : "v4",
                                    1000 + i,
                                    Config.labels(1000 + i, 1000 + i)
                                            + "<control-word>%s</control-word><vccv><cc-types>%s</cc-types><cv-types>%s</cv-types><legacy-channel-type>%s</legacy-channel-type>%s</vccv>"
                                                    .formatted(
                                                            c.controlWord,
                                                            c.cc,
                                                            c.cv,
                                                            c.legacy,
                                                            Config.timers(100_000, 50)));
                        })
                        .toArray(String[]::new));
    }

    @Test
    void tsharkDecodesEveryCombination() {
        List<Combination> combinations = combinations();
        assertThat(combinations).hasSize(56);
        Core core = Core.of(lab).withoutOffloads();
        Capture capture = new Capture(core.a(), "core", "udp port 6635");
        Pe a = new Pe(core.a(), config(combinations, true));
        Pe b = new Pe(core.b(), config(combinations, false));
        a.awaitUp(combinations.size());
        b.awaitUp(combinations.size());
        until("some periodic packets", () -> a.counter("pw0", "bfd-in") > 12);
        capture.stop().assertNothingMalformed(List.of());

        List<List<String>> packets = capture.fields(
                "udp",
                "mpls.label",
                "mpls.ttl",
                "mpls.exp",
                "frame.protocols",
                "bfd.sta",
                "ip.dsfield.dscp",
                "ipv6.tclass.dscp",
                "udp.srcport",
                "udp.checksum.status",
                "udp.payload");
        for (int i = 0; i < combinations.size(); i++) {
            Combination c = combinations.get(i);
            String labels = (c.v6 ? "77," : "")
                    + (c.cc.equals("router-alert") ? "1," : "")
                    + (1000 + i)
                    + (c.cc.equals("gal") ? ",13" : "");
            List<List<String>> own = packets.stream()
                    .filter(packet -> packet.getFirst().equals(labels))
                    .toList();
            assertThat(own).as("%s", c).isNotEmpty().allSatisfy(packet -> check(c, packet));
            if (!c.legacy) {
                assertThat(own).as("%s", c).anyMatch(packet -> packet.get(4).equals("0x03"));
            }
        }
    }

    private static void check(Combination c, List<String> packet) {
        String ip = c.v6 ? "ipv6" : "ip";
        assertThat(packet.get(1)).endsWith(c.cc.equals("gal") ? "255,1" : c.cc.equals("ttl-expiry") ? "1" : "255");
        assertThat(packet.get(2)).matches("6(,6)*");
        assertThat(packet.get(c.v6 ? 6 : 5)).as("CS6").matches("48(,48)?");
        assertThat(packet.get(7).split(",", -1))
                .allSatisfy(port -> assertThat(Integer.parseInt(port)).isGreaterThanOrEqualTo(49152));
        assertThat(packet.get(8)).as("checksums are good").matches("1(,1)?");
        if (c.legacy) {
            // tshark has no dissector for channel type 0: the bytes are from draft-ietf-pwe3-vccv-10 §4.1.
            assertThat(packet.get(9))
                    .matches("(.{8})+10000000" + (c.v6 ? "6c000000002011ff.{64}" : "45c00034.{8}ff11.{20}")
                            + ".{4}0ec80020.{4}2.{5}18.{40}");
        } else {
            assertThat(packet.get(3))
                    .endsWith(":mpls" + (c.hasAch() ? ":pwach" : "") + (c.raw() ? "" : ":" + ip + ":udp") + ":bfd");
        }
    }
}
