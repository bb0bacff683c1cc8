package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Bird;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** BIRD's BFD state machine against ours. */
@SideBySide
class BirdIT {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void comesUpAndSurvivesAChangeOfTimersAtEitherEnd() {
        Core core = Core.of(lab);
        Pe pe = new Pe(
                core.a(),
                Config.tunnel(Core.A, Core.B) + Config.pseudowires(Config.pseudowire("blue", 1000, Config.BFD)));
        Bird bird = new Bird(core.b(), "interval 100 ms; multiplier 20;");
        eventually(() -> assertThat(bird.session()).isEqualTo("Up 0.100 2.000"));
        pe.awaitState("blue", "bfd/detection-time", "2000000");

        pe.edit(Config.change("blue", "<vccv>" + Config.timers(400_000, 10) + "</vccv>"));
        eventually(() -> assertThat(bird.session()).isEqualTo("Up 0.400 4.000"));
        pe.awaitState("blue", "bfd/negotiated-tx-interval", "400000");

        pe.edit(Config.change("blue", "<vccv>" + Config.timers(50_000, 40) + "</vccv>"));
        bird.reconfigure("min rx interval 150 ms; min tx interval 200 ms; multiplier 15;");
        eventually(() -> assertThat(bird.session()).isEqualTo("Up 0.200 6.000"));
        pe.awaitState("blue", "bfd/detection-time", "3000000");
        pe.awaitState("blue", "bfd/negotiated-tx-interval", "150000");
        long heard = pe.counter("blue", "bfd-in");
        until("a detection time's worth of packets", () -> pe.counter("blue", "bfd-in") > heard + 20);
        assertThat(bird.log()).contains("to Up").doesNotContain("from Up");
        assertThat(pe.state("blue", "bfd/up-count")).isEqualTo("1");

        pe.edit(Config.change("blue", "<enabled>false</enabled>"));
        eventually(() -> assertThat(bird.session()).startsWith("Down"));
    }

    @Test
    void everyAuthenticationTypeComesUpAndAWrongKeyIsCounted() {
        Core core = Core.of(lab);
        Pe pe = new Pe(core.a(), Config.tunnel(Core.A, Core.B));
        Bird bird = new Bird(core.b(), "interval 100 ms;");
        for (String type : List.of(
                "simple-password", "keyed-md5", "meticulous-keyed-md5", "keyed-sha1", "meticulous-keyed-sha1")) {
            bird.reconfigure("interval 100 ms; multiplier 5; authentication %s; password \"open sesame\" { id 7; };"
                    .formatted(type.replace("-password", "").replace('-', ' ')));
            pe.edit(Config.pseudowires(Config.pseudowire("blue", 1000, Config.bfd("bfd-ach", 100_000, 5))));
            pe.edit(authentication(type, "open barley"));
            long refused = pe.counter("blue", "bfd-authentication-discards");
            until("a wrong key is counted", () -> pe.counter("blue", "bfd-authentication-discards") > refused);
            pe.awaitState("blue", "oper-status", "down");
            pe.edit(authentication(type, "open sesame"));
            pe.awaitUp(1);
            eventually(() -> assertThat(bird.session()).as(type).startsWith("Up"));
        }
        assertThat(pe.daemon().output()).doesNotContain("sesame");
    }

    private static String authentication(String type, String secret) {
        return Config.change(
                "blue",
                "<vccv><bfd><authentication><type>%s</type><key><id>7</id><secret>%s</secret></key></authentication></bfd></vccv>"
                        .formatted(type, secret));
    }
}
