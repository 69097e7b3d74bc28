"""The MMSE receiver of docs/osfbc-mti.md, for G3. Equation numbers are those of that page."""

import numpy as np
from symbols import Array, demap, soft_map

import ofdm_lab as lab

# X of the code matrix, by subcarrier and antenna: the number of the symbol, with its sign.
X = np.array([[1, 2, 3], [-2, 1, -4], [-3, 4, 1], [-4, -3, 2]])
# [subcarrier, antenna, symbol]: the factor with which each antenna sends each symbol.
G3 = np.tile(np.sign(X)[..., None] * (abs(X)[..., None] == [1, 2, 3, 4]), (2, 1, 1))


def interference(frames: lab.Frames) -> Array:
    """[frame, antenna, subcarrier]: the power that the flag `knowledge` lets the receiver expect."""
    fading = abs(frames["interferer_channel"]).astype(float) ** 2
    tones = frames["tone_power"] * frames["hits"][:, None]
    known = {
        "full": tones * fading,
        "hits": tones,
        "average": frames["interference_power"],
        "none": 0,
    }
    return np.broadcast_to(known[frames["knowledge"]], fading.shape)


def mmse(frames: lab.Frames, number: int, priors: Array) -> Array:
    """For each symbol of a block: cancels the others, and applies a Wiener filter."""
    points, (count, antennas, _) = frames["constellation"], frames["received"].shape
    tones = interference(frames)
    # The axes are [frame, block, receive antenna, subcarrier], and then the symbol.
    y = frames["received"].reshape(count, antennas, -1, 8).swapaxes(1, 2).astype(complex)
    c = (frames["noise_variance"] + tones).reshape(count, antennas, -1, 8).swapaxes(1, 2)
    gains = frames["channel"].reshape(count, antennas, 3, -1, 8)
    h = frames["amplitude"] * np.einsum("fjibn,nik->fbjnk", gains, G3)
    y[..., 4:], h[..., 4:, :] = y[..., 4:].conj(), h[..., 4:, :].conj()  # (2)
    rows = (count, -1, 8 * antennas)
    y, c, h = y.reshape(*rows, 1), c.reshape(*rows, 1) * np.eye(rows[2]), h.reshape(*rows, 4)

    means, variances = (soft.reshape(count, -1, 1, 4) for soft in soft_map(priors, points))
    metrics = []
    for k in range(4):
        others, h_k = np.arange(4) != k, h[..., k : k + 1]
        y_k = y - h @ (means * others).mT  # (8), (9)
        w_h = np.linalg.solve(c + h * np.where(others, variances, 1) @ h.conj().mT, h_k).conj().mT
        z, mu = (w_h @ y_k)[..., 0], (w_h @ h_k)[..., 0].real  # (12)
        metrics.append(-(abs(z - mu * points) ** 2) / (mu * (1 - mu)))  # (13)
    return demap(np.stack(metrics, axis=2), priors, points)  # (6)


if __name__ == "__main__":
    print(lab.simulate("osfbc-mti", detector=mmse, sir=[-12, -9], frames=16))
