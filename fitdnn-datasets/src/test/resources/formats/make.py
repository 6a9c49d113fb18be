"""Writes the files beside it with NumPy, SciPy, h5py, openpyxl, Pillow and pickle, so that the readers are tested on others' output.

Pixel (row, column, channel) of image i is (7 i + 3 row + 5 column + 80 channel) mod 256.
"""
import datetime
import pickle
import struct
import zipfile

import h5py
import numpy as np
import openpyxl
import scipy.io
import scipy.sparse
from PIL import Image, ImageOps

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

# Files as other tools' users bring them.
np.savez("scikit.npz", ROWS, ROWS[:2] + 10, labels, labels[:2])
np.savez("halves.npz", *[labels] * 4)
np.savez("channels.npz", X=np.arange(24.0).reshape(3, 4, 2), y=labels)
scipy.io.savemat("row-vectors.mat", {"v": [1.5, 2.5, 3.5], "p": [0.25, 0.5, 0.75]})
scipy.io.savemat("v4.mat", {"X": ROWS, "y": labels}, format="4")
with open("protocol5.pickle", "wb") as file:
    pickle.dump({"data": np.ascontiguousarray(planes), "labels": labels}, file, 5)
with h5py.File("groups.h5", "w") as file:
    file["train/x"], file["train/y"] = ROWS, ["b", "a", "b"]
    file["test/x"], file["test/y"] = ROWS[:1] + 10, ["a"]

book = openpyxl.Workbook()
book.active.title = "Notes"
book.active["A1"] = "Measured in spring"
for title, scale in ("Monday", 1), ("Tuesday", 10):
    sheet = book.create_sheet(title)
    sheet["B1"] = "Bench 2"
    sheet.append([None, "when", "gain", "locked", "label"])
    for hour, gain in enumerate([0.5, 1.25, 2]):
        sheet.append([None, datetime.datetime(2024, 3, 4, hour), scale * gain, hour > 0, "ab"[hour % 2]])
book.save("sheets.xlsx")

# One upright picture of 16 x 8 pixels with a white top left corner, stored in EXIF's eight ways.
upright = Image.new("L", (16, 8))
upright.paste(255, (0, 0, 8, 4))
T = Image.Transpose
with zipfile.ZipFile("exif.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    ways = [None, T.FLIP_LEFT_RIGHT, T.ROTATE_180, T.FLIP_TOP_BOTTOM, T.TRANSPOSE, T.ROTATE_90, T.TRANSVERSE, T.ROTATE_270]
    for tag, way in enumerate(ways, 1):
        exif = Image.Exif()
        exif[0x0112] = tag
        with archive.open(f"{tag}.jpg", "w") as file:
            (upright if way is None else upright.transpose(way)).save(file, "JPEG", exif=exif, quality=100)
        with archive.open(f"{tag}.jpg") as file:
            assert np.allclose(ImageOps.exif_transpose(Image.open(file)), upright, atol=3)
