package io.vccvd.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** net-snmp's command-line tools, aimed at one agent with one credential. */
public record NetSnmp(Host host, String agent, List<String> options) {
    public static final String PW = ".1.3.6.1.2.1.10.246.1.2.1";
    public static final String BFD = ".1.3.6.1.2.1.222.1.2.1";
    public static final String VCCVD = ".1.3.6.1.4.1.32473.5085";

    /** The options of the usual SNMPv3 user. */
    public static final List<String> V3 = List.of(
            "-v3", "-l", "authPriv", "-u", "nms", "-a", "SHA-256", "-A", Config.AUTH, "-x", "AES", "-X", Config.PRIV);

    public NetSnmp {
        Needs.packages("snmp");
    }

    /** The options that load the standard MIBs and ours, so that objects go by name. */
    public static List<String> mibs() {
        return List.of(
                "-M",
                Needs.reference("mibs") + ":" + Needs.ROOT.resolve("mibs"),
                "-m",
                "SNMPv2-MIB:SNMP-FRAMEWORK-MIB:SNMP-MPD-MIB:SNMP-TARGET-MIB:SNMP-USER-BASED-SM-MIB:IF-MIB:PW-STD-MIB:PW-MPLS-STD-MIB:PW-ENET-STD-MIB:BFD-STD-MIB:NOTIFICATION-LOG-MIB:VCCVD-MIB");
    }

    public NetSnmp with(List<String> more) {
        return new NetSnmp(
                host, agent, Stream.concat(options.stream(), more.stream()).toList());
    }

    /** Without retries, so that a SET is sent once. */
    public Host.Result run(String tool, Object... arguments) {
        return host.run(tool, "-t", "30", "-r", "0", options, agent, List.of(arguments));
    }

    public String must(String tool, Object... arguments) {
        Host.Result result = run(tool, arguments);
        assertThat(result.status()).as(result.all()).isZero();
        return result.out();
    }

    /** A value, without its type, units or quotes. */
    public String get(String oid) {
        return with(List.of("-OqvetU")).must("snmpget", oid).strip().replaceAll("^\"|\\s*\"$", "");
    }

    /** The lines of a walk, with numeric identifiers. */
    public List<String> walk(String oid) {
        return with(List.of("-On", "-Cr50"))
                .must("snmpbulkwalk", oid)
                .lines()
                .filter(line -> line.startsWith(".") && !line.contains("No more variables"))
                .toList();
    }

    /** Sets triples of identifier, type and value. Returns "ok", or the error-status and the object that was blamed. */
    public String set(Object... triples) {
        Host.Result result = run("snmpset", triples);
        Matcher refusal = Pattern.compile("Reason: \\(?(\\w+)(?:.*\\s+Failed object: (?:\\S+::)?(\\S+))?")
                .matcher(result.all());
        return result.status() == 0 ? "ok" : refusal.find() ? refusal.group(1) + " " + refusal.group(2) : result.all();
    }
}
