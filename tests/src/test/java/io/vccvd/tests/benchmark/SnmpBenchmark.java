package io.vccvd.tests.benchmark;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Bulk walks by SNMPv2c and by SNMPv3 with SHA-256 and AES, 25 values to a request: our pwTable, and the ifTable of net-snmp's snmpd. */
class SnmpBenchmark {
    private static final int INTERFACES = 1000;

    /** Microseconds for each value. */
    private record Cost(double cpu, double elapsed) {}

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void besideSnmpd() {
        List<Cost> peer = snmpd();
        Pe pe = new Pe(lab.local, Config.tunnel(lab.address(1), lab.address(2)) + Config.many(1000, ""));
        walk(pe.daemon(), pe.snmp(), NetSnmp.PW, 30);
        Cost few = walk(pe.daemon(), pe.snmp(), NetSnmp.PW, 30);
        pe.edit(Config.many(10_000, ""));
        walk(pe.daemon(), pe.snmp(), NetSnmp.PW, 2);
        Cost many = walk(pe.daemon(), pe.snmp(), NetSnmp.PW, 3);
        walk(pe.daemon(), pe.snmpV3(), NetSnmp.PW, 3);
        List<Cost> ours = List.of(many, walk(pe.daemon(), pe.snmpV3(), NetSnmp.PW, 3));
        for (int i = 0; i < ours.size(); i++) {
            Meter.report(
                    "SNMP%s bulk walk of 10,000 pseudowires, CPU time for each value".formatted(i == 0 ? "v2c" : "v3"),
                    "%.2f µs".formatted(ours.get(i).cpu),
                    "snmpd %.2f µs".formatted(peer.get(i).cpu),
                    "0.7 times",
                    ours.get(i).cpu <= 0.7 * peer.get(i).cpu);
        }
        double growth = 10 * many.elapsed / few.elapsed;
        Meter.report(
                "SNMP bulk walk, 10,000 rows against 1,000",
                "%.1f times as long".formatted(growth),
                "",
                "10 times, give or take 2",
                growth <= 12);
    }

    private List<Cost> snmpd() {
        Needs.packages("snmpd");
        Host host = lab.namespace();
        host.must(
                "ip",
                "-batch",
                lab.file(
                        "ip",
                        IntStream.range(0, INTERFACES / 2)
                                .mapToObj(i -> "link add a%1$d type veth peer name b%1$d\n".formatted(i))
                                .collect(Collectors.joining())));
        Daemon snmpd = host.start(
                        "snmpd",
                        "-f",
                        "-Lo",
                        "-C",
                        "-c",
                        lab.file(
                                "snmpd.conf",
                                "rocommunity read\ndontLogTCPWrappersConnects true\ncreateUser nms SHA-256 %s AES %s\nrouser nms priv\n"
                                        .formatted(Config.AUTH, Config.PRIV)),
                        "udp:127.0.0.1:161")
                .awaitOutput("NET-SNMP version");
        List<Cost> cost = Stream.of(List.of("-v2c", "-c", "read"), NetSnmp.V3)
                .map(options -> new NetSnmp(host, "127.0.0.1", options))
                .map(client -> {
                    walk(snmpd, client, ".1.3.6.1.2.1.2.2", 2);
                    return walk(snmpd, client, ".1.3.6.1.2.1.2.2", 20);
                })
                .toList();
        snmpd.close();
        return cost;
    }

    private static Cost walk(Daemon agent, NetSnmp client, String table, int times) {
        Meter meter = new Meter(agent);
        long values = IntStream.range(0, times)
                .mapToLong(_ -> client.with(List.of("-On", "-Cr25"))
                        .must("snmpbulkwalk", table)
                        .lines()
                        .count())
                .sum();
        return new Cost(meter.cpuSeconds() * 1e6 / values, meter.seconds() * 1e6 / values);
    }
}
