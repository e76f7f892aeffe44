/** No two channels are set alike, and no band is at 0 dB. */
export const bellsOf = (index) =>
  [100, 500, 2000, 8000].map((hertz, band) => ({
    frequency: hertz * (1 + index / 256),
    gain: (band % 2 ? -1 : 1) * (3 + index / 64),
    Q: 1 + band / 4,
  }))

export const bellValues = (id, index) =>
  Object.fromEntries(
    bellsOf(index).flatMap(({ frequency: freq, gain, Q: q }, band) =>
      Object.entries({ freq, gain, q }).map(([name, value]) => [`ch/${id}/eq/${band + 1}/${name}`, value]),
    ),
  )
