package io.vccvd.yang.schema;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** A module on the class path, and what the agent does with it. */
record ModuleFile(String file, boolean implemented, List<String> features) {
    static final List<ModuleFile> ALL = List.of(
            implemented("vccvd-system"),
            implemented("vccvd-pseudowire"),
            implemented("vccvd-history"),
            implemented("vccvd-ldp"),
            implemented("vccvd-mpls-tp"),
            implemented("vccvd-alarms"),
            implemented("vccvd-ietf"),
            implemented("vccvd-commits"),
            implemented("ietf-interfaces@2018-02-20", "if-mib"),
            implemented("iana-if-type@2023-01-26"),
            implemented(
                    "ietf-netconf@2011-06-01",
                    "writable-running",
                    "candidate",
                    "confirmed-commit",
                    "rollback-on-error",
                    "validate",
                    "xpath"),
            implemented("ietf-netconf-acm@2018-02-14"),
            implemented("ietf-netconf-nmda@2019-01-07", "with-defaults"),
            implemented("ietf-netconf-notifications@2012-02-06"),
            implemented("ietf-netconf-with-defaults@2011-06-01"),
            implemented("ietf-netconf-monitoring@2010-10-04"),
            implemented("ietf-yang-library@2019-01-04"),
            implemented("ietf-datastores@2018-02-14"),
            implemented("notifications@2008-07-14"),
            implemented("nc-notifications@2008-07-14"),
            imported("vccvd-pw-types"),
            imported("vccvd-pw-tunnel"),
            imported("vccvd-pw-setup"),
            imported("vccvd-pw-flows"),
            imported("vccvd-pw-redundancy"),
            imported("vccvd-pw-vccv"),
            imported("vccvd-pw-sbfd"),
            imported("vccvd-pw-bfd"),
            imported("vccvd-pw-measure"),
            imported("vccvd-pw-ping"),
            imported("vccvd-pw-trace"),
            imported("vccvd-pw-verify"),
            imported("vccvd-pw-switch"),
            imported("vccvd-pw-state"),
            imported("vccvd-pw-engine"),
            imported("ietf-origin@2018-02-14"),
            imported("ietf-yang-metadata@2016-08-05"),
            imported("ietf-inet-types@2013-07-15"),
            imported("ietf-yang-types@2013-07-15"));

    private static ModuleFile implemented(String file, String... features) {
        return new ModuleFile(file, true, List.of(features));
    }

    private static ModuleFile imported(String file) {
        return new ModuleFile(file, false, List.of());
    }

    String name() {
        return file.replaceFirst("@.*", "");
    }

    String read() throws IOException {
        try (InputStream in = ModuleFile.class.getResourceAsStream("/META-INF/yang/" + file + ".yang")) {
            return new String(requireNonNull(in, file).readAllBytes(), UTF_8);
        }
    }
}
