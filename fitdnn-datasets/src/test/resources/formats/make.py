"""Writes the files beside it with NumPy, SciPy, h5py, Pillow and pickle, so that the readers are tested on others' output.

Pixel (row, column, channel) of image i is (7 i + 3 row + 5 column + 80 channel) mod 256.
"""
import pickle
import struct

import h5py
import numpy as np
import scipy.io
import scipy.sparse
from PIL import Image

images = np.fromfunction(lambda i, r, c, k: (7 * i + 3 * r + 5 * c + 80 * k) % 256, (3, 32, 32, 3)).astype("u1")
labels = np.array([0, 9, 4])
svhn = {"X": images.transpose(1, 2, 3, 0), "y": np.array([[10], [9], [4]], "u1")}
planes = images.transpose(0, 3, 1, 2).reshape(3, -1)

np.savez_compressed("keras.npz", x_train=images, y_train=labels, x_test=images[:1], y_test=labels[:1])
np.savez_compressed("floats.npz", X=np.asfortranarray(images.transpose(0, 3, 1, 2) / 255), y=labels.astype(">i2"))
np.savez_compressed("defaults.npz", images.astype("f2"), np.array(["zero", "nine", "four"]))
np.savez("unusual.npz", spectra=np.arange(6.0).reshape(3, 2), heights=np.array([0.5, 1.5, 2.5]))
np.save("table.npy", np.arange(6, dtype=">f4").reshape(3, 2))
scipy.io.savemat("plain.mat", svhn)
scipy.io.savemat("packed.mat", svhn, do_compression=True)
scipy.io.savemat("full-numbers.mat", {"digitStruct": {"name": "1.png"}})
for protocol in 2, 4:
    with open(f"protocol{protocol}.pickle", "wb") as file:
        pickle.dump({"data": planes, "labels": labels.tolist()}, file, protocol)

with h5py.File("hdf5.mat", "w", userblock_size=512) as file:
    for name, array in svhn.items():
        file.create_dataset(name, data=array.T, compression="gzip")
with open("hdf5.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def element(kind, content):
    return struct.pack(">2i", kind, len(content)) + content + bytes(-len(content) % 8)


with open("big-endian.mat", "wb") as file:
    file.write(b"MATLAB 5.0 MAT-file".ljust(116) + bytes(8) + b"\1\0MI")
    for name, array in svhn.items():
        head = element(6, struct.pack(">2i", 9, 0)) + element(5, np.array(array.shape, ">i4").tobytes())
        file.write(element(14, head + element(1, name.encode()) + element(2, array.tobytes("F"))))

# Files with something that must not be taken for numbers, or for other numbers than it holds.
ROWS = np.arange(6.0).reshape(3, 2)
np.savez("with-notes.npz", X=ROWS, y=labels, notes=np.array([None]))
np.savez("object-labels.npz", X=ROWS, y=labels.astype(object))
scipy.io.savemat("sparse.mat", {"X": scipy.sparse.csc_matrix(ROWS), "y": labels})
scipy.io.savemat("logical.mat", {"X": np.ones((3, 2, 2), bool), "y": labels})
with h5py.File("char-labels.mat", "w", userblock_size=512) as file:
    file["X"] = ROWS.T
    file["y"] = np.array([[ord(letter) for letter in "abc"]], "u2")
    file["y"].attrs["MATLAB_class"] = np.bytes_("char")
with open("char-labels.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
Image.new("RGB", (2, 2), (51, 102, 153)).convert("CMYK").save("cmyk.tif")
Image.new("F", (2, 2), 51).save("unscaled.tif")
