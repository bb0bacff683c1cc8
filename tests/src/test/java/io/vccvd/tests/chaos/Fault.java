package io.vccvd.tests.chaos;

/** What can be wrong in the {@link Network}. Each comes and goes by itself. */
enum Fault {
    FIRST_LINK_DOWN,
    FIRST_LINK_DELETED,
    SECOND_LINK_DOWN,
    /** It drops what the agent sends, and nothing says so. */
    FIRST_LINK_SILENT,
    LINK_ADDRESS_GONE,
    TUNNEL_ADDRESSES_GONE,
    ROUTES_GONE,
    ROUTES_ON_SECOND_LINK,
    PEERS_ROUTES_ON_SECOND_LINK,
    CIRCUIT_DOWN,
    CIRCUIT_RENAMED,
    CIRCUIT_DELETED,
    PEERS_CIRCUIT_DOWN,
    PEER_KILLED,
    PEER_STOPPED,
    DISK_FULL,
    CONGESTION,
    CARELESS_CLIENTS;

    /** Whether every pseudowire must work in spite of it. */
    boolean leavesAPath() {
        return this == ROUTES_ON_SECOND_LINK || this == PEERS_ROUTES_ON_SECOND_LINK || this == DISK_FULL;
    }

    /** Whether things are calm while it lasts, so that each pseudowire either works or does not. */
    boolean isSteady() {
        return this != CONGESTION && this != CARELESS_CLIENTS;
    }
}
