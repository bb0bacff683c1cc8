package io.vccvd.tests.released;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Mibs;
import io.vccvd.tests.lab.NetSnmp;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The objects and notifications of SNMP: as the MIBs state them, and as an agent serves them. */
final class MibObjects {
    private static final Pattern SUPPORTS = Pattern.compile("SUPPORTS (\\S+)\\s+INCLUDES \\{([^}]*)}");

    private MibObjects() {}

    /** All of VCCVD-MIB, and what our AGENT-CAPABILITIES claims of the standard MIBs. */
    static Inventory stated(Host host, Path folder) {
        Inventory inventory = new Inventory();
        Mibs mibs = new Mibs(host, folder);
        String capabilities = Lab.read(folder.resolve("VCCVD-CAPABILITIES-MIB.txt"));
        SUPPORTS.matcher(capabilities).results().forEach(supports -> {
            String module = supports.group(1);
            boolean ours = module.equals("VCCVD-MIB");
            Set<String> members = Stream.of(supports.group(2).strip().split(",\\s*", -1))
                    .flatMap(group -> mibs.members(module, group))
                    .filter(name -> !varies(capabilities, name, "not-implemented"))
                    .collect(toSet());
            for (Mibs.MibObject object : mibs.objects(module)) {
                if (ours || members.contains(object.name())) {
                    describe(object, varies(capabilities, object.name(), "read-only"), inventory);
                }
                if (ours) {
                    describeValues(object, inventory);
                }
            }
            mibs.notifications(module).forEach((name, oid) -> {
                if (members.contains(name)) {
                    inventory.promise("." + oid, "notification " + name);
                    List<String> bindings = mibs.bindings(module, name);
                    for (int i = 0; i < bindings.size(); i++) {
                        inventory.promise("." + oid, "binding " + (i + 1) + " " + bindings.get(i));
                    }
                }
            });
        });
        return inventory;
    }

    private static boolean varies(String capabilities, String name, String access) {
        return Pattern.compile("VARIATION " + name + "\\s+ACCESS " + access)
                .matcher(capabilities)
                .find();
    }

    private static void describe(Mibs.MibObject object, boolean readOnly, Inventory inventory) {
        inventory.promise(object.oid(), object.name());
        inventory.promise(object.oid(), object.wireType());
        if (object.access().startsWith("read")) {
            inventory.promise(object.oid(), "readable");
        }
        if (object.access().equals("readwrite") && !readOnly) {
            inventory.promise(object.oid(), "writable");
        }
        inventory.promise(
                object.oid(), object.index().isEmpty() ? "scalar" : "index " + String.join(" ", object.index()));
    }

    private static void describeValues(Mibs.MibObject object, Inventory inventory) {
        object.labels().forEach(label -> inventory.promise(object.oid(), label));
        if (object.labels().isEmpty() && !object.ranges().isEmpty()) {
            inventory.demand(
                    object.oid(),
                    object.ranges().stream()
                            .map(range -> range.min() + ".." + range.max())
                            .collect(joining("|", "a value or size in ", "")));
        }
        if (!object.units().isEmpty()) {
            inventory.promise(object.oid(), "units " + object.units());
        }
        if (!object.defaultValue().isEmpty()) {
            inventory.promise(object.oid(), "default " + object.defaultValue());
        }
    }

    /** What an agent does with the objects that {@code stated} has. It takes no MIB to ask that. */
    static Inventory served(NetSnmp snmp, Inventory stated) {
        Inventory inventory = new Inventory();
        List<String> walk = snmp.with(List.of("-Oxe", "--hexOutputLength=0")).walk(".1");
        List<String> writable = stated.subjectsWith("writable");
        for (String oid : stated.subjectsWith("readable")) {
            Optional<String[]> row = walk.stream()
                    .filter(line -> line.startsWith(oid + "."))
                    .map(line -> line.replace(" = \"\"", " = Hex-STRING:").split(" = |:", 3))
                    .findFirst();
            String instance = row.map(fields -> fields[0]).orElse(oid + ".0");
            if (row.isPresent() || !snmp.get(instance).startsWith("No Such Object")) {
                inventory.promise(oid, "served");
            }
            row.ifPresent(fields -> inventory.promise(oid, "sent as " + fields[1]));
            // No writable object is an IpAddress, so this changes nothing.
            if (writable.contains(oid) && snmp.set(instance, "a", "192.0.2.1").startsWith("wrongType")) {
                inventory.promise(oid, "writable");
            }
        }
        return inventory;
    }
}
