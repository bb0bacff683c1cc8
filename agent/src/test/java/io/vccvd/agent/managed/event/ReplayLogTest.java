package io.vccvd.agent.managed.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.time.ManualClock;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ReplayLogTest {
    private final ManualClock clock = new ManualClock();
    private final EventStream log = new EventStream(clock::now, 100_000);

    private List<EventStream.Entry> replay() throws InterruptedException {
        List<EventStream.Entry> entries = new ArrayList<>();
        try (EventStream.Reader reader = log.open(true, () -> {})) {
            while (reader.isReplaying()) {
                entries.add(reader.next(Duration.ZERO).orElseThrow());
            }
        }
        return entries;
    }

    @Test
    void largeNotificationsPushTheOldestOutAndOvertakeAStalledReader() throws InterruptedException {
        AtomicInteger overtaken = new AtomicInteger();
        log.open(false, overtaken::incrementAndGet);
        for (int i = 0; i < 100; i++) {
            clock.advance(Duration.ofSeconds(1));
            log.publish("alarm-notification", body -> body.set("alarm-text", "x".repeat(10_000)));
        }
        List<EventStream.Entry> kept = replay();
        assertThat(kept).hasSize(9);
        assertThat(kept.getLast().time()).isEqualTo(clock.now());
        assertThat(overtaken).hasValue(1);
    }

    @Test
    void aNotificationThatCannotBeBuiltIsLostAlone() throws InterruptedException {
        log.publish("alarm-notification", body -> body.set("no-such-leaf", 1));
        log.publish("alarm-notification", body -> body.set("resource", "blue"));
        assertThat(replay()).map(entry -> entry.body().optional("resource")).containsExactly(Optional.of("blue"));
    }

    @Test
    void anyContentIsReadBackAsItWasPublished() {
        Random random = new Random(1);
        for (String name : List.of("netconf-config-change", "netconf-capability-change", "lsp-traced")) {
            SchemaNode type = Schema.get().root().notification(name);
            for (int i = 0; i < 100; i++) {
                Container.Builder body = Container.builder(type);
                fill(body, type, random);
                assertThat(PackedBody.unpack(type, PackedBody.pack(body.build())))
                        .isEqualTo(body.build());
            }
        }
    }

    private static void fill(Container.Builder node, SchemaNode schema, Random random) {
        for (SchemaNode child : schema.children()) {
            for (int times = child.isKey() ? 1 : random.nextInt(3); times > 0; times--) {
                String text = "東😀a".repeat(List.of(0, 1, 16, 2048).get(random.nextInt(4)));
                var _ = switch (child.kind()) {
                    case LEAF -> node.set(child.name(), text);
                    case LEAF_LIST -> node.setAll(child.name(), List.of(text, "b"));
                    case CONTAINER -> node.child(child.name(), below -> fill(below, child, random));
                    case LIST -> node.entry(child.name(), below -> fill(below, child, random));
                };
            }
        }
    }
}
