package io.vccvd.agent.managed;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.pw.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class EventPumpTest {
    private final List<String> heard = new ArrayList<>();

    @Test
    void anUrgentListenerHearsAllThatWaitsAndTheRestKeepTheirOrder() throws Exception {
        try (EventPump pump = new EventPump();
                Engine engine = Engine.start(false, pump::offer)) {
            pump.addListener(listener("log"));
            pump.addUrgentListener(listener("trap"));
            CompletableFuture<List<String>> all = new CompletableFuture<>();
            // The pump only hands a deleted pseudowire on, so none is needed.
            pump.deleted(null);
            pump.execute(() -> heard.add("work"));
            pump.deleted(null);
            pump.execute(() -> all.complete(heard));

            pump.start(new Pseudowires(engine));

            assertThat(all.get(1, TimeUnit.MINUTES)).containsExactly("trap", "trap", "log", "work", "log");
        }
    }

    private EventPump.Listener listener(String name) {
        return new EventPump.Listener() {
            @Override
            public void happened(ManagedPseudowire pseudowire, Event event) {}

            @Override
            public void deleted(ManagedPseudowire pseudowire) {
                heard.add(name);
            }
        };
    }
}
