package io.vccvd.tests.redundancy;

import static io.vccvd.tests.lab.Wait.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.Xml;
import java.util.List;
import java.util.stream.IntStream;

/** The XML of redundancy groups, and one agent's groups over its local socket. */
public record Groups(LocalSession session) {
    public Groups(Pe pe) {
        this(new LocalSession(pe));
    }

    public static String xml(String... entries) {
        return "<redundancy-groups xmlns='urn:vccvd:pseudowire'>" + String.join("", entries) + "</redundancy-groups>";
    }

    /** The members are given in the order of their precedence. */
    public static String entry(String name, String rest, String... members) {
        return "<redundancy-group><name>" + name + "</name>" + rest
                + IntStream.range(0, members.length)
                        .mapToObj(i -> "<member><pseudowire>%s</pseudowire><precedence>%d</precedence></member>"
                                .formatted(members[i], i + 1))
                        .collect(joining())
                + "</redundancy-group>";
    }

    public static String onVlan(int vlan) {
        return Config.circuit("ac", "<vlan-id>" + vlan + "</vlan-id>");
    }

    public String state(String group, String leaf) {
        return session.get(xml(entry(group, "<state/>"))).at("//state/" + leaf);
    }

    public void await(String group, String leaf, String value) {
        eventually(() -> assertThat(state(group, leaf)).as(group + " " + leaf).isEqualTo(value));
    }

    /** Waits until this many groups have this member status, such as standby, on a member whose name begins so. */
    public void awaitMembers(int count, String prefix, String role) {
        eventually(() -> assertThat(session.get(xml("<redundancy-group><state><member/></state></redundancy-group>"))
                        .all("//state/member[starts-with(pseudowire, '%s')][role = '%s']".formatted(prefix, role))
                        .size())
                .as(prefix + " " + role)
                .isEqualTo(count));
    }

    public Xml switchOver(String group, String to) {
        return session.rpc("<action xmlns='urn:ietf:params:xml:ns:yang:1'>"
                + xml(entry(group, "<switchover><to>" + to + "</to></switchover>")) + "</action>");
    }

    /** Each alarm that no shelf covers, as its resource, its type and its severity. */
    public List<String> alarms() {
        Xml reply = session.get("<alarms xmlns='urn:vccvd:alarms'/>");
        return IntStream.rangeClosed(1, reply.all("//alarm").size())
                .mapToObj(i -> reply.at(
                        "concat(//alarm[%1$d]/resource, ' ', //alarm[%1$d]/alarm-type-id, ' ', //alarm[%1$d]/perceived-severity)"
                                .formatted(i)))
                .toList();
    }

    public void awaitAlarms(String... expected) {
        eventually(() -> assertThat(alarms()).containsExactlyInAnyOrder(expected));
    }
}
