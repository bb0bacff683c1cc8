package io.vccvd.agent.mib.admin;

import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;

import io.vccvd.agent.mib.admin.Column.Context;
import io.vccvd.agent.mib.admin.Column.Value;
import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.agent.time.Clock;
import io.vccvd.mibs.SnmpNotificationMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.snmp4j.smi.Variable;

/** SNMP-NOTIFICATION-MIB (RFC 3413): which targets get traps or informs, and through which filters. */
public final class NotificationMib {
    /** How many subtrees one principal's filters may have together. Each costs time for every notification. */
    private static final int SUBTREES_EACH = 64;

    private static final int LONGEST_MASK = 16;
    private static final SchemaNode TAG = Schema.get().node("system/snmp/notify/tag");

    private NotificationMib() {}

    /** {@code snmp} gives {@code /system/snmp} of the running configuration. */
    public static void declare(Mib mib, Supplier<Container> snmp, Clock clock) {
        List.of(notifications(), profiles(), filters())
                .forEach(definition -> new OwnedTable(definition, snmp, clock).declare(mib));
    }

    private static OwnedTable.Definition notifications() {
        return new OwnedTable.Definition(
                SnmpNotificationMib.NOTIFY_ENTRY,
                new NamedEntries("notify"),
                TargetMib.ROWS_EACH,
                List.of(
                        Column.of(
                                        2,
                                        (notify, all) -> text(all.shownTag(
                                                notify.optional("tag").orElse(""))),
                                        NotificationMib::tag)
                                .initially(text("")),
                        type("trap", "inform")));
    }

    private static Value tag(Variable value, Context context) {
        Optional<String> tag = Optional.of(Syntax.TEXT.toText(value))
                .filter(text -> !text.isEmpty())
                .map(context.all()::tagShownAs);
        Column.requireValid(tag.isEmpty() || NamedEntries.fits(TAG, tag.get()));
        return new Value(value, notify -> notify.set("tag", tag));
    }

    private static OwnedTable.Definition profiles() {
        return new OwnedTable.Definition(
                SnmpNotificationMib.FILTER_PROFILE_ENTRY,
                new NamedEntries("filter-profile", "parameters"),
                TargetMib.ROWS_EACH,
                List.of(Column.of(
                        1,
                        (profile, _) -> text(Index.shortName(profile.text("filter"))),
                        NotificationMib::filterName)));
    }

    private static Value filterName(Variable value, Context context) {
        String name = NamedEntries.reference(value, "filter", context.all());
        Column.requireConsistent(context.all().list("filter").get(name).stream()
                .allMatch(filter -> TargetEntries.actsFor(filter, Optional.of(context.maker()))));
        return new Value(value, profile -> profile.set("filter", name));
    }

    private static OwnedTable.Definition filters() {
        return new OwnedTable.Definition(
                SnmpNotificationMib.FILTER_ENTRY,
                new FilterSubtrees(),
                SUBTREES_EACH,
                List.of(
                        Column.of(2, (subtree, _) -> TargetEntries.maskOf(subtree), (value, _) -> mask(value))
                                .initially(text("")),
                        type("included", "excluded")));
    }

    private static Value mask(Variable value) {
        String mask = HexFormat.of().formatHex(Syntax.octets(value, 0, LONGEST_MASK));
        return new Value(value, subtree -> subtree.set("mask", Optional.of(mask).filter(_ -> !mask.isEmpty())));
    }

    /** The third column of two tables: the leaf {@code type}, whose first word is the default. */
    private static Column type(String first, String second) {
        return Column.of(3, (entry, _) -> integer(entry.text("type").equals(first) ? 1 : 2), (value, _) -> {
                    String type = Syntax.enumeration(first, second).toText(value);
                    return new Value(value, entry -> entry.set("type", type));
                })
                .initially(integer(1));
    }
}
