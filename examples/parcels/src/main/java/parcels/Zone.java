package parcels;

/** How far a parcel travels. */
public enum Zone {
    LOCAL, NATIONAL, ABROAD
}
