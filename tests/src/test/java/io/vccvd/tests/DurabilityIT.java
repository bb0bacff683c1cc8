package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What becomes of commits when the agent is killed, or its disk fails. */
@SideBySide
class DurabilityIT {
    /** For a longer run: {@code -Dvccvd.kills=200}. */
    private static final int KILLS = Integer.getInteger("vccvd.kills", 2);

    /** Enough that a commit takes several pages, and that the journal is compacted every twenty or so. */
    private static final int PSEUDOWIRES = 150;

    private static final String CONTACT = Config.system("<contact/>");

    @RegisterExtension
    final Lab lab = new Lab();

    /** Changes two modules and every pseudowire, and puts a new pseudowire in the place of the last commit's. */
    private static String commit(int number) {
        String description = "<description>" + description(number) + "</description>";
        String previous = "<pseudowire " + Config.NC + "='remove'><name>c" + (number - 1) + "</name></pseudowire>";
        return Config.system("<contact>" + number + "</contact>")
                + Config.many(PSEUDOWIRES, description)
                        .replace("</pseudowires>", previous + Config.pseudowire("c" + number, 100, description))
                + "</pseudowires>";
    }

    private static String description(int number) {
        return "%0250d".formatted(number);
    }

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void aKillLosesNoAcknowledgedCommitAndLeavesNoneHalfApplied() {
        Pe pe = new Pe(lab.local, Config.tunnel(lab.address(1), lab.address(2)));
        LocalSession session = new LocalSession(pe);
        session.edit(commit(1)).assertOk();
        Random random = new Random(1);
        int stored = 1;
        int unacknowledged = 0;
        for (int kill = 1; kill <= KILLS; kill++) {
            session.edit(commit(stored + 1)).assertOk();
            CompletableFuture.delayedExecutor(random.nextInt(600_000), TimeUnit.MICROSECONDS)
                    .execute(pe.daemon().process()::destroyForcibly);
            int acknowledged = commitUntilKilled(session, stored + 1);
            assertThat(pe.daemon().finish().status()).as("it died of SIGKILL").isEqualTo(128 + 9);

            pe.start();
            session = new LocalSession(pe);
            stored = (int) session.get(CONTACT).number("//contact");
            assertThat(stored).as("after kill " + kill).isBetween(acknowledged, acknowledged + 1);
            assertWhole(session, stored);
            unacknowledged += stored - acknowledged;
        }
        System.out.printf(
                "%d kills in %d commits; %d fell between the write and the reply%n", KILLS, stored, unacknowledged);
    }

    private static int commitUntilKilled(LocalSession session, int last) {
        for (int next = last + 1; ; next++) {
            Optional<Xml> reply =
                    session.attempt(Stream.of(RawSession.rpc("1", LocalSession.editConfig("running", commit(next)))));
            if (reply.isEmpty()) {
                return next - 1;
            }
            reply.get().assertOk();
        }
    }

    private static void assertWhole(LocalSession session, int number) {
        Xml state =
                session.get(Config.pseudowires("<pseudowire><description/><state><pw-index/></state></pseudowire>"));
        assertThat(state.all("//description")).hasSize(PSEUDOWIRES + 1).containsOnly(description(number));
        assertThat(state.all("//name[starts-with(., 'c')]")).containsExactly("c" + number);
        if (number > 1) {
            assertThat(state.number("//pseudowire[name='c" + number + "']//pw-index"))
                    .as("each commit took one index")
                    .isEqualTo(PSEUDOWIRES + number);
        }
    }

    @Test
    void aFullOrReadOnlyDiskFailsTheCommitAndLeavesBfdRunning() {
        Needs.root();
        String blue = Config.pseudowires(Config.pseudowire("blue", 100, Config.BFD));
        Pe pe = new Pe(lab.local, Config.tunnel(lab.address(1), lab.address(2)) + blue);
        Path directory = moveToSmallDisk(pe);
        Pe peer = new Pe(lab.local, Config.tunnel(lab.address(2), lab.address(1)) + blue);
        LocalSession session = new LocalSession(pe);
        LocalSession observer = new LocalSession(peer);
        String bfd = Config.change("blue", "<state><bfd/></state>");
        eventually(() -> assertThat(Stream.of(session, observer))
                .allMatch(end -> end.get(bfd).at("//local-state").equals("up")));

        Path ballast = directory.resolve("ballast");
        assertCommitsFail(
                session,
                "No space left on device",
                () -> lab.local.run("dd", "if=/dev/zero", "of=" + ballast, "bs=4k", "count=1000"),
                () -> lab.local.must("rm", ballast));
        // The agent's lock file is open for writing, so the file system itself cannot be remounted.
        assertCommitsFail(
                session,
                "Read-only file system",
                () -> lab.local.must("mount", "--bind", "-o", "ro", directory, directory),
                () -> lab.local.must("umount", directory));

        long heard = observer.get(Config.change("blue", "<state><counters/></state>"))
                .number("//bfd-in");
        eventually(() -> assertThat(observer.get(Config.change("blue", "<state><counters/></state>"))
                        .number("//bfd-in"))
                .isGreaterThan(heard));
        assertThat(Stream.of(session, observer).map(end -> end.get(bfd))).allSatisfy(state -> {
            assertThat(state.at("//local-state")).isEqualTo("up");
            assertThat(state.number("//up-count")).isOne();
        });
        String before = session.config().data();
        pe.killAndRestart();
        assertThat(new LocalSession(pe).config().data()).isEqualTo(before);
    }

    private Path moveToSmallDisk(Pe pe) {
        Path directory = pe.stateDirectory;
        pe.daemon().close();
        lab.local.must("mount", "-t", "tmpfs", "-o", "size=1m,mode=700", "tmpfs", directory);
        lab.own(() -> lab.local.must("umount", "--lazy", directory));
        pe.start();
        return directory;
    }

    /** The disk fails while a commit waits to be confirmed, which must still be undone. */
    private static void assertCommitsFail(LocalSession session, String cause, Runnable fail, Runnable mend) {
        String before = session.config().data();
        String big = Config.many(PSEUDOWIRES, "");
        String change = big.replace(
                "<pseudowire><name>pw00000",
                "<pseudowire><name>blue</name><enabled>false</enabled></pseudowire><pseudowire><name>pw00000");
        session.rpc(LocalSession.editConfig("candidate", big)).assertOk();
        session.rpc("<commit><confirmed/></commit>").assertOk();
        fail.run();
        try {
            assertThat(session.edit(change.replace("</tunnel>", "</tunnel><mtu>900</mtu>"))
                            .at("//error-message"))
                    .as("a commit that is appended")
                    .contains(cause);
            session.rpc("<cancel-commit/>").assertOk();
            Xml refusal = session.edit(change);
            assertThat(refusal.at("//error-app-tag")).as(refusal.toString()).isEqualTo("storage-failed");
            assertThat(refusal.at("//error-message")).contains("nothing was changed", cause);
            assertThat(session.config().data()).isEqualTo(before);
        } finally {
            mend.run();
        }
        session.edit(Config.system("<contact>after " + cause + "</contact>")).assertOk();
    }
}
