package io.vccvd.dataplane.service;

import java.util.List;

/** The configuration of a service that is made of pseudowires. A pseudowire belongs to one such service at most. */
public interface ServiceConfig {
    String name();

    /** The names of its pseudowires. */
    List<String> pseudowires();
}
