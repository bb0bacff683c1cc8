package io.vccvd.agent.managed.state;

import java.util.Objects;

/** This program's version. */
public final class Version {
    /** From the jar's manifest, which classes run from a build directory do not have. */
    public static final String NUMBER =
            Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "unreleased");

    private Version() {}
}
