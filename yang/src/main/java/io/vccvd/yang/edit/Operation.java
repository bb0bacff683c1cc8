package io.vccvd.yang.edit;

/** What an edit does to a node (RFC 6241 §7.2). */
public enum Operation {
    MERGE,
    REPLACE,
    CREATE,
    DELETE,
    REMOVE,
    /** Nothing, unless a node further down says otherwise. */
    NONE;

    public boolean deletes() {
        return this == DELETE || this == REMOVE;
    }
}
