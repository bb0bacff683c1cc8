package io.vccvd.agent.netconf;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;

/** The hello message (RFC 6241 §8.1), for both sides. */
final class Hello {
    static final String BASE_1_0 = "urn:ietf:params:netconf:base:1.0";
    static final String BASE_1_1 = "urn:ietf:params:netconf:base:1.1";

    private Hello() {}

    /** A client has no session ID to give. */
    static void write(XmlWriter xml, List<String> capabilities, OptionalLong sessionId) {
        xml.start("hello", Element.NETCONF).start("capabilities");
        capabilities.forEach(capability -> xml.leaf("capability", capability));
        xml.end();
        sessionId.ifPresent(id -> xml.leaf("session-id", id));
        xml.end();
    }

    /** Checks a client's hello, and says whether it speaks NETCONF 1.1. */
    static boolean readClients(Element hello) throws DataException {
        Set<String> capabilities = hello.child("capabilities").stream()
                .flatMap(list -> list.children("capability"))
                .map(capability -> capability.text().strip().replaceFirst("\\?.*", ""))
                .collect(Collectors.toSet());
        if (!hello.name().equals("hello")
                || !hello.namespace().equals(Element.NETCONF)
                || hello.child("session-id").isPresent()) {
            throw DataError.of(ErrorTag.MALFORMED_MESSAGE, "the first message must be a hello, without a session-id")
                    .exception();
        }
        if (!capabilities.contains(BASE_1_0) && !capabilities.contains(BASE_1_1)) {
            throw DataError.of(ErrorTag.MALFORMED_MESSAGE, "the hello names neither NETCONF 1.0 nor 1.1")
                    .exception();
        }
        return capabilities.contains(BASE_1_1);
    }
}
