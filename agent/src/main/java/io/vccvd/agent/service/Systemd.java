package io.vccvd.agent.service;

import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;

/** Tells systemd how the agent is (sd_notify(3)). Without {@code NOTIFY_SOCKET} it does nothing. It never waits. */
public final class Systemd {
    private final Optional<UnixDatagrams> socket;
    private final Optional<Duration> watchdog;

    /** News that a full socket did not take, and that goes with the next. */
    private String untold = "";

    public Systemd(Map<String, String> environment) throws IOException {
        String name = environment.getOrDefault("NOTIFY_SOCKET", "");
        socket = name.startsWith("/") || name.startsWith("@") ? Optional.of(new UnixDatagrams(name)) : Optional.empty();
        String self = String.valueOf(ProcessHandle.current().pid());
        watchdog = Optional.ofNullable(environment.get("WATCHDOG_USEC"))
                .filter(micros -> micros.matches("[1-9][0-9]{0,14}"))
                .filter(_ -> environment.getOrDefault("WATCHDOG_PID", self).equals(self))
                .map(micros -> Duration.of(Long.parseLong(micros), ChronoUnit.MICROS));
    }

    /** How long systemd waits for {@link #alive} before it ends the process. */
    public Optional<Duration> watchdog() {
        return watchdog;
    }

    public synchronized void ready(String status) {
        untold = "READY=1\nSTATUS=" + status + "\n";
        tell("");
    }

    public synchronized void alive() {
        tell(watchdog.isPresent() ? "WATCHDOG=1\n" : "");
    }

    public synchronized void stopping() {
        untold = "STOPPING=1\n";
        tell("");
    }

    private void tell(String more) {
        String news = untold + more;
        if (!news.isEmpty() && socket.map(open -> open.offer(news)).orElse(true)) {
            untold = "";
        }
    }
}
