package io.vccvd.agent.cli;

import io.vccvd.agent.Agent;
import io.vccvd.agent.log.Log;
import io.vccvd.agent.service.Systemd;
import io.vccvd.agent.service.Watchdog;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Ties the process's life to the engine's. A signal stops the agent in good order. An engine that fails or hangs ends the
 * process, which would otherwise go on reporting what is no longer true. Any other thread fails alone.
 */
final class AgentProcess {
    interface Starter {
        Agent start() throws IOException, DataException;
    }

    private static final Logger LOG = LogManager.getLogger(AgentProcess.class);

    /** A signal during the start waits this long for it, since peers may have been greeted already. */
    private static final long START_SECONDS = 20;

    private final Systemd systemd = new Systemd(System.getenv());
    private final CompletableFuture<Optional<Agent>> started = new CompletableFuture<>();
    private final Heap heap = new Heap("to start with this configuration");
    private final Log log;
    private final Duration hangLimit;
    private volatile boolean failed;

    AgentProcess(Log log, Duration hangLimit) throws IOException {
        this.log = log;
        this.hangLimit = hangLimit;
    }

    Agent start(Starter starter) throws IOException, DataException {
        Thread.setDefaultUncaughtExceptionHandler(this::threadFailed);
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop, "stop"));
        try {
            Agent agent = starter.start();
            var _ = agent.ended().whenComplete((_, cause) -> {
                if (cause != null) {
                    die("the engine failed", cause);
                }
            });
            new Watchdog(
                            agent::heartbeat,
                            hangLimit,
                            systemd::alive,
                            systemd.watchdog().orElse(hangLimit))
                    .start(agent.ended(), () -> die("the engine has hung for " + hangLimit.toSeconds() + " s", null));
            started.complete(Optional.of(agent));
            return agent;
        } catch (IOException | RuntimeException | Error e) {
            heap.exitIfExhausted(e);
            throw e;
        } finally {
            started.complete(Optional.empty());
        }
    }

    void ready(String status) {
        systemd.ready(status);
    }

    private void threadFailed(Thread thread, Throwable cause) {
        if (!started.isDone()) {
            heap.exitIfExhausted(cause);
        }
        if (cause instanceof OutOfMemoryError) {
            LOG.error(
                    "the thread {} ran out of memory ({}); raise -Xmx in VCCVD_JAVA_OPTS",
                    thread.getName(),
                    cause.getMessage());
        } else {
            LOG.error("the thread {} failed, and the agent goes on", thread.getName(), cause);
        }
    }

    private void stop() {
        Optional<Agent> agent = started.completeOnTimeout(Optional.empty(), START_SECONDS, TimeUnit.SECONDS)
                .join();
        if (agent.isEmpty()) {
            // The exit status is already chosen.
            log.stop();
            return;
        }
        systemd.stopping();
        LOG.info("stopping");
        agent.get().close();
        exit();
    }

    private void die(String what, @Nullable Throwable cause) {
        failed = true;
        try {
            LOG.fatal(what + ", so the agent stops", cause);
        } finally {
            exit();
        }
    }

    private void exit() {
        try {
            log.stop();
        } finally {
            Runtime.getRuntime().halt(failed ? Main.FAILED : 0);
        }
    }
}
