package io.vccvd.agent.cli;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.view.Entry;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

@Command(
        name = "shelve",
        description =
                "Keeps the faults of a pseudowire, a tunnel or, with neither, the whole node from being notified for a while. They stay visible in 'show alarms'.",
        footer =
                "%nExamples:%n  vccvd shelve blue --for 2h --reason 'the customer moves'%n  vccvd shelve --tunnel to-pe2 --for 1h30m --reason 'fibre work'%n  vccvd shelve --for 20m --reason upgrade")
final class ShelveCommand implements Callable<Integer> {
    private static final Pattern PART = Pattern.compile("([0-9]{1,9})([smhdw])");
    private static final Map<String, Duration> UNITS = Map.of(
            "s", Duration.ofSeconds(1),
            "m", Duration.ofMinutes(1),
            "h", Duration.ofHours(1),
            "d", Duration.ofDays(1),
            "w", Duration.ofDays(7));
    private static final Duration LONGEST = Duration.ofDays(366);

    @Mixin
    ShelfSelector selector;

    @Option(
            names = "--for",
            required = true,
            paramLabel = "AGE",
            description = "How long, such as 90s, 1h30m or 2d. It replaces the end of a shelf that is there.")
    String age;

    @Option(names = "--reason", required = true, paramLabel = "TEXT", description = "Why, in 255 characters at most.")
    String reason;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        Duration time = time();
        Entry reply = selector.call(
                agent, "shelve", xml -> xml.leaf("duration", time.toSeconds()).leaf("reason", reason));
        ShelfSelector.warnIfUnstored(agent, reply);
        agent.done("The faults of " + selector.describe() + " are shelved until " + reply.at("until") + ".");
        return 0;
    }

    private Duration time() {
        Duration time = age.matches("(?:" + PART + "){1,5}")
                ? PART.matcher(age)
                        .results()
                        .map(part ->
                                requireNonNull(UNITS.get(part.group(2))).multipliedBy(Long.parseLong(part.group(1))))
                        .reduce(Duration.ZERO, Duration::plus)
                : Duration.ZERO;
        if (time.isZero() || time.compareTo(LONGEST) > 0) {
            throw new ParameterException(
                    agent.spec.commandLine(),
                    "--for takes a time from 1s to 366d, such as 90s or 1h30m, not " + DataError.quote(age));
        }
        return time;
    }
}
