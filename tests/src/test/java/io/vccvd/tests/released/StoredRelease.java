package io.vccvd.tests.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A folder of the files that one release wrote. */
record StoredRelease(Path folder) {
    /** How often the agent has started in each stored directory. */
    static final int BOOTS = 2;

    private static final Path ALL = Baseline.FOLDER.resolve("stored");

    /** The engine ID, the next free indexes, and the columns that tie an index to a name. */
    private static final List<String> IDENTIFYING = List.of(
            ".1.3.6.1.6.3.10.2.1.1",
            ".1.3.6.1.2.1.10.246.1.1",
            ".1.3.6.1.2.1.31.1.1.1.1",
            NetSnmp.PW + ".11",
            NetSnmp.PW + ".32",
            NetSnmp.BFD + ".2",
            NetSnmp.VCCVD + ".1.1.1.7",
            NetSnmp.VCCVD + ".1.5.5",
            NetSnmp.VCCVD + ".1.7.1.2",
            NetSnmp.VCCVD + ".1.12.1.2",
            NetSnmp.VCCVD + ".1.12.1.17");

    static List<StoredRelease> all() {
        return Lab.io(() -> {
            try (Stream<Path> folders = Files.list(ALL)) {
                return folders.sorted().map(StoredRelease::new).toList();
            }
        });
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    static List<String> indexes(NetSnmp snmp) {
        return IDENTIFYING.stream()
                .flatMap(oid -> snmp.with(List.of("--hexOutputLength=0")).walk(oid).stream())
                .map(String::strip)
                .toList();
    }

    /** Has the built program write a new folder. Its journal gets each kind of record, and ends in a crash. */
    static void record(Lab lab, String name) {
        StoredRelease release = new StoredRelease(ALL.resolve(name));
        assertThat(release.folder).doesNotExist();
        Pe pe = new Pe(Site.withPeer(lab, Baseline.FOLDER), Baseline.FOLDER.resolve(Site.CONFIG));
        leaveGapsInTheIndexes(pe);
        pe.edit("""
                <nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><rule-list><name>guests</name>
                  <rule xmlns:yang='urn:ietf:params:xml:ns:yang:1' yang:insert='first'><name>events</name></rule>
                </rule-list></nacm>""");
        loadUnconfirmed(pe, "confirmed");
        must(pe, "confirm");
        loadUnconfirmed(pe, "cancelled");
        must(pe, "confirm", "--cancel");
        pe.killAndRestart();
        Site.awaitUp(pe.netconf());

        Lab.io(() -> Files.createDirectories(release.folder));
        release.write("config.xml", must(pe, "show", "config"));
        release.write("config.json", must(pe, "show", "config", "--json"));
        release.write("indexes.txt", String.join("\n", indexes(pe.snmp())) + "\n");
        release.write(Site.PEER, Lab.read(Baseline.FOLDER.resolve(Site.PEER)));
        loadUnconfirmed(pe, "never confirmed");
        pe.daemon().close();
        lab.local.must(
                "sh",
                "-c",
                "cp -R \"$0\" \"$1\" && cd \"$1\" && rm lock vccvd.sock ssh_host_*",
                pe.stateDirectory,
                release.file("state"));
    }

    private static void leaveGapsInTheIndexes(Pe pe) {
        String lsp = "<mpls-tp xmlns='urn:vccvd:mpls-tp'>%s</mpls-tp>";
        for (String name : List.of("gone", "later")) {
            int number = 6000 + name.length();
            pe.edit(Config.tunnels(Config.tunnel(name, "192.0.2.1", "192.0.2." + (10 + name.length()), "<mpls-udp/>"))
                    + Config.pseudowires(Config.pseudowire(name, name, number, Config.labels(number, number)))
                    + lsp.formatted(Config.lsp(name, "192.0.2.8", "192.0.2.9", number, "")));
        }
        String delete = "<%s " + Config.NC + "='delete'><name>gone</name></%<s>";
        pe.edit(Config.delete("gone")
                + Config.tunnels(delete.formatted("tunnel"))
                + lsp.formatted(delete.formatted("lsp")));
        // A manager may choose its row's index.
        String bindings = "%1$s.12.%3$d u 7000 %1$s.30.%3$d u 7000 %1$s.31.%3$d u 7000 %2$s.%3$d u 1 %1$s.44.%3$d i 4"
                .formatted(NetSnmp.PW, NetSnmp.VCCVD + ".1.8.1.1", 4_000_000_000L);
        assertThat(pe.snmp().set((Object[]) bindings.split(" ", -1))).isEqualTo("ok");
    }

    private static void loadUnconfirmed(Pe pe, String contact) {
        must(
                pe,
                "load",
                pe.host.lab().file("contact.xml", Config.system("<contact>" + contact + "</contact>")),
                "--confirm",
                3600);
    }

    private static String must(Pe pe, Object... command) {
        Host.Result result = pe.cli(command);
        assertThat(result.status()).as(result.all()).isZero();
        return result.out();
    }

    private void write(String name, String content) {
        Lab.io(() -> Files.writeString(file(name), content));
    }

    @Override
    public String toString() {
        return folder.getFileName().toString();
    }
}
