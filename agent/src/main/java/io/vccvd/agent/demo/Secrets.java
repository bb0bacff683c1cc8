package io.vccvd.agent.demo;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Credentials that are made for one run. */
record Secrets(String password, String community) {
    static Secrets random() {
        SecureRandom random = new SecureRandom();
        return new Secrets(
                HexFormat.of().toHexDigits(random.nextLong()), HexFormat.of().toHexDigits(random.nextLong()));
    }
}
