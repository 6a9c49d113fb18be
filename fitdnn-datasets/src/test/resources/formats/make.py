"""Writes the files beside it with NumPy, SciPy, h5py, openpyxl, XlsxWriter, Pillow and pickle,
so that the readers are tested on others' output.

Pixel (row, column, channel) of image i is (7 i + 3 row + 5 column + 80 channel) mod 256.
"""
import datetime
import pickle
import re
import struct
import zipfile

import h5py
import numpy as np
import openpyxl
import scipy.io
import scipy.sparse
import xlsxwriter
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

# HDF5 as a live log writes it: value (row, column) is 100 row + column + 0.5.
LOG = np.fromfunction(lambda row, column: 100 * row + column + 0.5, (6, 9))
with h5py.File("chunks.h5", "w", libver="latest") as file:
    file["y"] = np.arange(6.0)
    file.create_dataset("grows_across", data=LOG, chunks=(2, 4), maxshape=(6, None), compression="gzip")
    file.create_dataset("has_room", data=LOG.astype(">f4"), chunks=(4, 2), maxshape=(8, 20))
    file.create_dataset("grows_both_ways", data=LOG, chunks=(4, 4), maxshape=(None, None))
    file.create_dataset("has_holes", data=LOG, chunks=(2, 4), maxshape=(None, 20))
    file.create_dataset("stopped", (6, 9), "f8", chunks=(2, 4), fillvalue=-999)[:3] = LOG[:3]
    file.create_dataset("sparse", (6, 9), "f8", chunks=(2, 4))[:2] = LOG[:2]
    file.create_dataset("scaled", data=LOG, scaleoffset=3)
with h5py.File("unwritten.h5", "w") as file:
    file.create_dataset("X", (6, 9), "f8", chunks=(2, 9), fillvalue=np.nan)[:4] = LOG[:4]
    file["y"] = np.arange(6.0) / 4

# h5py cannot write HDF5 2.0's layout here, so one array only gets its version number.
with h5py.File("new-layout.h5", "w", track_order=True) as file:
    file["X"], file["y"], file["newer"] = LOG, np.arange(6.0), LOG
    layout = struct.pack("<2Bq", 3, 1, file["newer"].id.get_offset())
with open("new-layout.h5", "r+b") as file:
    file.seek(file.read().index(layout))
    file.write(b"\5")

IQ = np.array([1 + 2j, 3 + 4j, 5 + 6j])
np.savez("complex.npz", X=np.asfortranarray([IQ, 10 * IQ]).T.astype("c8"), y=(IQ / 2).astype(">c16"))
scipy.io.savemat("complex.mat", {"X": [IQ, 10 * IQ], "y": IQ / 2})
with h5py.File("complex.h5", "w") as file:
    file["X"], file["y"] = np.transpose([IQ, 10 * IQ]), IQ / 2

with xlsxwriter.Workbook("xlsxwriter.xlsx") as book:
    sheet = book.add_worksheet("formulas")
    sheet.write_row(0, 0, ["a", "told", "untold", "y"])
    for row in range(1, 4):
        sheet.write_row(row, 0, [row - 1, None, f"=A{row + 1}+1", row / 4])
        sheet.write_formula(row, 1, f"=2*A{row + 1}", None, 2 * (row - 1))
    for title, shown, seconds in ("hours", "[h]:mm", 3600), ("minutes", "[mm]:ss", 30), ("seconds", "[ss].00", 0.25):
        sheet = book.add_worksheet(title)
        sheet.write_row(0, 0, ["time" if seconds > 1 else "elapsed", "u", "y"])
        for row in range(1, 7):
            sheet.write_number(row, 0, row * seconds / 86400, book.add_format({"num_format": shown}))
            sheet.write_row(row, 1, [row % 3, row % 4 / 8])

book = openpyxl.Workbook(iso_dates=True)
book.active.append(["when", "level"])
for day in range(1, 4):
    book.active.append([datetime.datetime(2024, 3, day), day / 4])
book.save("iso-dates.xlsx")
with zipfile.ZipFile("xlsxwriter.xlsx") as whole, zipfile.ZipFile("no-styles.xlsx", "w", zipfile.ZIP_DEFLATED) as bare:
    for name in whole.namelist():
        if "styles" not in name and "theme" not in name:
            bare.writestr(name, re.sub(rb"<[^<]*(styles|theme)[^<]*/>", b"", whole.read(name)))
