package io.vccvd.agent.view;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The last offenders in a container of counters: by reason, and within a reason the newest first. */
final class OffenderView {
    private static final Comparator<Entry> ORDER = comparing((Entry offender) -> offender.at("reason"))
            .thenComparing(offender -> OffsetDateTime.parse(offender.at("last-seen")), Comparator.reverseOrder());

    /** Linux's names for the errors that its sockets commonly give. */
    private static final Map<Long, String> ERRORS = Map.of(
            1L, "EPERM",
            5L, "EIO",
            6L, "ENXIO",
            11L, "EAGAIN",
            22L, "EINVAL",
            99L, "EADDRNOTAVAIL",
            100L, "ENETDOWN",
            101L, "ENETUNREACH",
            105L, "ENOBUFS",
            113L, "EHOSTUNREACH");

    private OffenderView() {}

    /** Prints nothing if there are none. */
    static void print(Entry owner, String counters, Terminal terminal) {
        List<List<String>> rows = new ArrayList<>(owner.all(counters, "offender")
                .sorted(ORDER)
                .map(offender -> List.of(
                        offender.at("reason"),
                        value(offender),
                        where(offender),
                        offender.at("packets"),
                        offender.at("last-seen")))
                .toList());
        if (!rows.isEmpty()) {
            rows.addFirst(List.of("REASON", "VALUE", "WHERE", "PACKETS", "LAST-SEEN"));
            terminal.line("Last offenders:");
            terminal.table(rows, "  ");
        }
    }

    private static String value(Entry offender) {
        String field = offender.at("field");
        return offender.optional("value")
                .map(Long::parseLong)
                .map(value -> switch (field) {
                    case "ethertype", "channel-type" -> "%s 0x%04x".formatted(field, value);
                    case "cc-type", "cv-type", "bfd-flags" -> "%s 0x%02x".formatted(field, value);
                    case "two-vlan-ids" -> field + " " + value / 4096 + "." + value % 4096;
                    case "errno" ->
                        "errno " + value
                                + Optional.ofNullable(ERRORS.get(value))
                                        .map(" (%s)"::formatted)
                                        .orElse("");
                    default -> field + " " + value;
                })
                .orElse(field);
    }

    private static String where(Entry offender) {
        String places = Stream.of(
                        offender.optional("port").map("port "::concat),
                        offender.optional("peer").map("peer "::concat),
                        offender.optional("peer-mac").map("peer "::concat),
                        offender.optional("pseudowire").map("pseudowire "::concat),
                        offender.optional("lsp").map("LSP "::concat))
                .flatMap(Optional::stream)
                .collect(joining(", "));
        return places.isEmpty() ? "-" : places;
    }
}
